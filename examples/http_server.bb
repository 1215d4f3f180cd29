# An HTTP server on 127.0.0.1, which answers one request at a time.
#
#   bob examples/http_server.bb --port 8080
#   curl http://127.0.0.1:8080/count
#
# With `--port 0` the system picks a free port. The first line of output gives the address.
import lib.std.argparse

const SYS_SENDTO 44
const SYS_GETSOCKNAME 51
const SYS_SETSOCKOPT 54
const SOL_SOCKET 1
const SO_REUSEADDR 2
const SO_RCVTIMEO 20
const MSG_NOSIGNAL 0x4000

const BACKLOG 16
const PATIENCE_SECONDS 2  # With a client that has gone silent.
const LONGEST_REQUEST 8192

buffer address SOCKADDR_SIZE
buffer request LONGEST_REQUEST
buffer request_count INT_SIZE

to start: ptr argv, int argc -> void
  argv argc chosen_port open_listener
  "Listening on http://127.0.0.1:" puts dup port_of puti "/\n" puts
  while true
    dup NULL NULL accept dup 0 >= if
      dup serve dup close
    drop

to chosen_port: ptr argv, int argc -> int
  argparse_init
  "--port" ARG_TYPE_OPTIONAL "where to listen; 6969 by default" argparse_add_argument
  "--port" argv argc argparse_parse_args args.kwargs + derefp dict_fetch arg.value + derefp
  dup NULL = if
    drop PORT
  else
    stoi
  dup 16 shr 0 = "A port is a number from 0 to 65535" assert

to open_listener: int port -> int
  # Each store is eight bytes wide, so the fields are set from first to last.
  AF_INET address sockaddr_in.sin_family + seti
  port htons address sockaddr_in.sin_port + seti
  INADDR_LOCAL address sockaddr_in.sin_addr + seti
  AF_INET SOCK_STREAM 0 socket checked
  dup SO_REUSEADDR 1 set_option
  dup address SOCKADDR_SIZE bind checked drop
  dup BACKLOG listen checked drop

to port_of: int listener -> int
  buffer address_size INT_SIZE
  SOCKADDR_SIZE address_size seti
  listener address address_size SYS_GETSOCKNAME syscall 3 checked drop
  address sockaddr_in.sin_port + derefi htons

# Sixteen bytes hold a time in seconds, and serve for an integer too.
to set_option: int fd, int option, int value -> void
  buffer option_value 16
  value option_value seti
  fd SOL_SOCKET option option_value 16 SYS_SETSOCKOPT syscall 5 checked drop

to checked: int result -> int
  result 0 < if
    "Cannot set up the socket: " error result strerror error "\n" error
    1 exit
  result

to serve: int client -> void
  client SO_RCVTIMEO PATIENCE_SECONDS set_option
  request_count derefi 1 + request_count seti
  client 0 receive_head false = if
    client "400 Bad Request" "The request is incomplete or too long.\n" respond
  elif request "GET " startswith false =
    client "501 Not Implemented" "Only GET is served.\n" respond
  else
    request 4 + ' ' chop_first
    client over route free

to route: int client, ptr path -> void
  path "/" streq if
    client "200 OK" "Hello from Boba! Try /count and /echo/anything.\n" respond
  elif path "/count" streq
    request_count derefi itos "\n" concat
    client over "200 OK" swap respond free
  elif path "/echo/" startswith
    path "/echo/" strlen + "\n" concat
    client over "200 OK" swap respond free
  else
    client "404 Not Found" "There is no such page.\n" respond

# Adds to the `size` bytes of `request` until it has an empty line, and tells whether one came.
to receive_head: int client, int size -> bool
  client request size + LONGEST_REQUEST 1 - size - SYS_READ syscall 3
  dup 0 > if
    size + '\0' over request + setc
    request has_empty_line if
      drop true
    else
      client swap receive_head
  else
    drop false

to has_empty_line: ptr text -> bool
  text while dup derefc '\0' != over "\r\n\r\n" startswith false = and
    1 +
  derefc '\0' !=

# `write` would end the server if the client had hung up, so this sends by itself.
to respond: int client, ptr status, ptr body -> void
  "HTTP/1.1 " status concat "\r\nContent-Type: text/plain\r\nContent-Length: " concatfl
  body strlen itos concatfl "\r\nConnection: close\r\n\r\n" concatfl body concatfl
  client over dup strlen MSG_NOSIGNAL NULL 0 SYS_SENDTO syscall 6 drop
  free
