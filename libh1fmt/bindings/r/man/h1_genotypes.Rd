\name{h1_genotypes}
\alias{h1_samples}
\alias{h1_sites}
\alias{h1_genotypes}
\alias{h1_dosages}
\alias{h1_field}
\alias{h1_rows}
\alias{h1_carriers}
\title{Read Sites, Genotypes and Fields}
\description{
  Records come in file order. What is missing, or past the end of a call or a list, is \code{NA}.
}
\usage{
h1_samples(file)
h1_sites(file, region = NULL)
h1_genotypes(file, region = NULL, samples = NULL)
h1_dosages(file, region = NULL, samples = NULL)
h1_field(file, name, region = NULL, samples = NULL)
h1_rows(file, region = NULL, samples = NULL)
h1_carriers(file, allele)
}
\arguments{
  \item{file}{What \code{\link{h1_open}} returned.}
  \item{region}{Regions such as \code{"chr1:1-20"}, one-based and inclusive; \code{NULL} is all.}
  \item{samples}{Names, in the order wanted; \code{NULL} is all.}
  \item{name}{\code{QUAL}, \code{FILTER}, \code{INFO/KEY}, \code{FORMAT/KEY}, or a key alone, which
    is FORMAT's where both have it.}
  \item{allele}{An ID, or \code{CHROM:POS:REF:ALT}.}
}
\value{
  \item{h1_sites}{A data frame of contig, position, id, ref and alt.}
  \item{h1_genotypes}{Records by samples by ploidy: 0 for REF, 1 for the first ALT, and so on.}
  \item{h1_dosages}{Records by samples: how many alleles are not REF.}
  \item{h1_field}{Records, by samples for FORMAT, and by values for lists. The type is the
    declared one, or with a message a wider one if the values need it.}
  \item{h1_rows}{A sparse matrix with a row for each ALT allele and a column for each haplotype.}
  \item{h1_samples, h1_carriers}{Names; a haplotype's is like \code{S1#2}.}
}
\examples{
file <- h1_open(system.file("extdata", "cohort.vcf", package = "h1fmt"))
h1_sites(file, "chr1:1-20")
h1_genotypes(file, samples = "S2")
h1_field(file, "DP")
h1_carriers(file, "chr1:5:T:A")
}
