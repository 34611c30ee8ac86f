h1_samples <- function(file) .Call(C_samples, handle_of(file))

h1_carriers <- function(file, allele) {
  .Call(C_carriers, handle_of(file), one_string(allele, "the allele"))
}

h1_sites <- function(file, region = NULL) {
  as.data.frame(.Call(C_sites, handle_of(file), region_word(region)), stringsAsFactors = FALSE)
}

chosen_names <- function(file, samples) {
  if (is.null(samples)) h1_samples(file) else sample_words(samples)
}

# From C's order to records, samples and values, without the axes that are not wanted.
turned <- function(values, names, has_samples, has_values) {
  values <- aperm(values)
  kept <- c(TRUE, has_samples, has_values)
  if (sum(kept) == 1) {
    return(as.vector(values))
  }
  array(values, dim(values)[kept], list(NULL, names, NULL)[kept])
}

read_calls <- function(file, region, samples, as_dosages) {
  values <- .Call(C_calls, handle_of(file), region_word(region), sample_words(samples), as_dosages)
  turned(values, chosen_names(file, samples), TRUE, !as_dosages)
}

h1_genotypes <- function(file, region = NULL, samples = NULL) {
  read_calls(file, region, samples, FALSE)
}

h1_dosages <- function(file, region = NULL, samples = NULL) {
  read_calls(file, region, samples, TRUE)
}

h1_field <- function(file, name, region = NULL, samples = NULL) {
  field <- .Call(
    C_field, handle_of(file), one_string(name, "the name"), region_word(region),
    sample_words(samples)
  )
  values <- field$values
  if (is.character(values)) values[values == "."] <- NA
  storage.mode(values) <- c("integer", "double", "logical", "character")[[field$type + 1]]
  turned(values, chosen_names(file, samples), field$is_per_sample, field$is_list)
}

h1_rows <- function(file, region = NULL, samples = NULL) {
  rows <- .Call(C_rows, handle_of(file), region_word(region), sample_words(samples))
  names <- chosen_names(file, samples)
  haplotypes <- sprintf("%s#%d", rep(names, each = rows$ploidy), seq_len(rows$ploidy))
  Matrix::sparseMatrix(
    j = rows$columns, p = rows$starts, x = rep(1, length(rows$columns)), index1 = FALSE,
    dims = c(length(rows$starts) - 1, length(haplotypes)), dimnames = list(NULL, haplotypes)
  )
}
