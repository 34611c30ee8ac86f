h1_open <- function(path, ...) {
  if (!is.null(list(...)[["reference"]])) fail(2, "reference is for h1_convert, to make a graph")
  handle <- .Call(C_open, path_word(path), option_words(list(...)))
  structure(list(path = path, handle = handle), class = "h1fmt_file")
}

h1_close <- function(file) invisible(.Call(C_close, handle_of(file)))

close.h1fmt_file <- function(con, ...) h1_close(con)

print.h1fmt_file <- function(x, ...) {
  cat("<h1fmt file ", x$path, ">\n", sep = "")
  invisible(x)
}

h1_convert <- function(input, output, ...) {
  .Call(C_convert, path_word(input), path_word(output), option_words(list(...)))
  invisible(output)
}
