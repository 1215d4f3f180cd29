Prints a triangle of stars

++++++[>+++++++<-]      cell 1 holds a star
>>++++++++++            cell 2 holds a newline
>++++++++               cell 3 counts the rows that are left
[
  >+                    cell 4 is the width of this row
  [<<<.>>>>+<-]         print that many stars while moving the width to cell 5
  >[<+>-]               move it back
  <<<.                  end the line
  >-
]
