# flags/flags.tsv has an entry for each flag of h1 view and merge, which the Python tests check.
local_file <- function(name) {
  if (file.exists(test_path("flags", name))) test_path("flags", name) else name
}
cohort <- local_file("cohort.vcf")

shown <- function(path, options) {
  attempt <- function(value) tryCatch(value, h1fmt_input_error = conditionMessage)
  suppressMessages(suppressWarnings(attempt({
    file <- do.call(h1_open, c(list(path), options))
    list(h1_samples(file), h1_sites(file), h1_genotypes(file), attempt(h1_field(file, "AC")))
  })))
}

test_that("every flag changes what is open, or is refused", {
  flags <- utils::read.delim(local_file("flags.tsv"), colClasses = "character")
  expect_gt(nrow(flags), 40)
  for (entry in split(flags, flags$flag)) {
    path <- local_file(entry$input)
    flag <- stats::setNames(list(local_file(entry$value)), entry$flag)
    beside <- if (startsWith(entry$beside, "samples=")) list(samples = substring(entry$beside, 9))
    if (entry$opens == "yes") {
      expect_false(identical(shown(path, c(beside, flag)), shown(path, beside)), label = entry$flag)
    } else {
      expect_error(shown(path, flag), class = "h1fmt_usage_error", label = entry$flag)
    }
  }
})

test_that("a vector repeats its option, and an empty one is refused", {
  file <- h1_open(cohort, samples = c("S3", "S1"), region = c("c:1", "c:9"), min_ac = NULL)
  expect_identical(h1_dosages(file), cbind(S3 = c(0L, 2L), S1 = c(1L, 1L)))
  expect_identical(h1_field(file, "AN"), c(4L, 4L))
  for (nothing in list(character(), NA_character_)) {
    expect_error(h1_open(cohort, samples = nothing), "samples", class = "h1fmt_usage_error")
  }
})

test_that("values that do not fit their declared type widen it", {
  depths <- function(value) {
    path <- tempfile()
    writeLines(sub("0|1:7", paste0("0|1:", value), readLines(cohort), fixed = TRUE), path)
    h1_field(h1_open(path), "DP", "c:1")[1, ]
  }
  expect_message(expect_identical(depths("52.75"), c(S1 = 52.75, S2 = 9, S3 = 5)), "Float")
  expect_message(expect_identical(depths("38C"), c(S1 = "38C", S2 = "9", S3 = "5")), "String")
})
