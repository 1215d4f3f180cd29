to start: -> ptr
  "text"
