import tests.boba.support.show

to sum:
int a,
int b
-> int
        a b \  # The next line may stand anywhere.
+

to start: -> void
 true if
      # A comment does not count, however it is indented.

   1 2
# Nor does this one.
   sum show
 0 while dup
 2 <
     dup show 1 +
