# The expected values are read off inst/extdata/cohort.vcf.
vcf <- system.file("extdata", "cohort.vcf", package = "h1fmt")
file <- h1_open(h1_convert(vcf, tempfile(fileext = ".h1m"), profile = "archive", threads = 1))
names <- c("S1", "S2", "S3")
by_sample <- function(...) matrix(c(...), ncol = 3, byrow = TRUE, dimnames = list(NULL, names))

test_that("samples and sites are those of the text", {
  text <- utils::read.delim(vcf, header = FALSE, comment.char = "#", colClasses = "character")
  expect_identical(h1_samples(file), names)
  expect_identical(h1_sites(file), data.frame(
    contig = text$V1, position = as.numeric(text$V2), id = text$V3, ref = text$V4, alt = text$V5
  ))
  expect_identical(h1_sites(file, c("chr1:10-20", "chrX"))$position, c(15, 4))
  expect_identical(nrow(h1_sites(file, "chr1:40-50")), 0L)
})

test_that("calls that are missing or absent are NA", {
  calls <- h1_genotypes(file)
  expect_identical(calls[, , 1], by_sample(1L, 1L, 0L, NA, 0L, 0L, 1L, 0L, NA))
  expect_identical(calls[, , 2], by_sample(0L, 2L, 0L, NA, 1L, 0L, NA, 1L, 1L))
  expect_identical(h1_genotypes(file, "chr1", c("S3", "S1")), calls[1:2, c(3, 1), ])
  expect_identical(h1_dosages(file), by_sample(1L, 2L, 0L, NA, 1L, 0L, 1L, 1L, NA))
})

test_that("fields have their declared types and shapes", {
  expect_identical(h1_field(file, "DP"), by_sample(7L, 9L, 5L, NA, 12L, NA, NA, NA, NA))
  expect_identical(h1_field(file, "AD")[, "S2", ], rbind(c(0L, 5L, 4L), NA, c(2L, 2L, NA)))
  expect_identical(h1_field(file, "INFO/DP"), c(21L, NA, 8L))
  expect_equal(h1_field(file, "AF"), rbind(c(0.25, 0.125), NA, c(0.5, NA)), ignore_attr = TRUE)
  expect_identical(h1_field(file, "DB"), c(TRUE, FALSE, FALSE))
  expect_identical(h1_field(file, "GENE"), c(NA, "ABC", NA))
  expect_identical(h1_field(file, "QUAL"), c(30.5, NA, 9))
})

test_that("rows and carriers name the same haplotypes", {
  rows <- h1_rows(file)
  expect_s4_class(rows, "dgCMatrix")
  expect_equal(as.vector(Matrix::rowSums(rows)), c(2, 1, 1, 3))
  expect_identical(colnames(rows)[rows[4, ] == 1], c("S1#1", "S2#2", "S3#2"))
  expect_identical(h1_carriers(file, "chr1:5:T:A"), c("S1#1", "S2#1"))
  expect_identical(dim(h1_rows(file, "chr1:15", "S1")), c(1L, 2L))
})

test_that("a conversion gives every byte back", {
  again <- h1_convert(file$path, tempfile(fileext = ".vcf"))
  expect_identical(readBin(again, "raw", 1e4), readBin(vcf, "raw", 1e4))
})

test_that("errors and warnings are R's own", {
  expect_error(h1_open(tempfile()), "cannot open", class = "h1fmt_io_error")
  expect_error(h1_genotypes(file, samples = "S4"), "S4", class = "h1fmt_input_error")
  expect_error(h1_convert(vcf, tempfile(), colour = "red"), "colour", class = "h1fmt_usage_error")
  expect_warning(
    h1_convert(vcf, tempfile(), samples = c("S1", "S9"), force_samples = TRUE), "S9"
  )
  closed <- h1_open(vcf)
  close(closed)
  expect_error(h1_samples(closed), "closed")
})
