import tests.boba.support.show

const a-1 50

to start: ->void
  6 7* item 5 3-item 5 -3 item item 9 2-1+ item a-1 item 1 2<flag"text"say
