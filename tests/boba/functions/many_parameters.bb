# More than fit in registers, passed on in another order.
import tests.boba.support.show

to turn: int count, int a, int b, int c, int d, int e, int f, int g, int h,
int i, int j, int k, int l, int m, int n, int o, int p -> void
  count 0 > if
    count 1 - b c d e f g h i j k l m n o p a turn
  a item b item c item d item e item f item g item h item
  i item j item k item l item m item n item o item p show

to start: -> void
  2 opaque 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 turn
