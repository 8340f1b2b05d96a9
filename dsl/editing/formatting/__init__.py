"""Sets the indentation and spacing of a text. It changes blanks only, and each line stays a line.

    if(x>1){            if (x > 1) {
    f( x,-1 ) ;    ->     f(x, -1);
    }                   }

`text` is the pipeline: `elements` finds the tokens and comments, `spacing` and `tables` set the
gaps within a line, `indentation` places each line, and `comments` places what follows the code.
`guard` compares the result with the source. `files` keeps a file's encoding, and replaces it.
"""
