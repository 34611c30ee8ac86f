# What crosses between R and the library: options, messages and errors.

tell <- function(is_warning, text) {
  if (is_warning) warning(text, call. = FALSE) else message(text)
}

fail <- function(status, text) {
  kinds <- c("1" = "input", "2" = "usage", "3" = "unsupported", "4" = "io", "130" = "cancelled")
  classes <- c(paste0("h1fmt_", kinds[[as.character(status)]], "_error"), "h1fmt_error")
  stop(errorCondition(text, class = classes, status = status))
}

# A vector repeats its option, and NULL leaves it out.
spell_option <- function(name, value) {
  if (!is.null(value) && (length(value) == 0 || anyNA(value))) {
    fail(2, paste(name, "is empty, or has an NA"))
  }
  if (is.character(value) && grepl("file$|^reference$", name)) value <- path.expand(value)
  if (is.logical(value)) value <- tolower(value)
  if (is.numeric(value)) value <- format(value, scientific = FALSE, digits = 15, trim = TRUE)
  sprintf("%s=%s", if (name == "region") "regions" else name, value)
}

option_words <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || any(names(options) == ""))) {
    fail(2, "every option needs a name")
  }
  as.character(unlist(Map(spell_option, names(options), options)))
}

one_string <- function(value, what) {
  if (!is.character(value) || length(value) != 1 || is.na(value)) {
    fail(2, paste(what, "must be one string"))
  }
  value
}

path_word <- function(path) path.expand(one_string(path, "a path"))

region_word <- function(region) if (!is.null(region)) paste(region, collapse = ",")

sample_words <- function(samples) if (!is.null(samples)) as.character(samples)

handle_of <- function(file) {
  if (!inherits(file, "h1fmt_file")) fail(2, "the file must come from h1_open")
  file$handle
}
