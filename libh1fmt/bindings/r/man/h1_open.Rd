\name{h1_open}
\alias{h1_open}
\alias{h1_close}
\alias{h1_convert}
\title{Open and Convert Files}
\description{
  Opens, closes or converts \file{.h1m}, \file{.h2p}, VCF, BCF and GFA files.
}
\usage{
h1_open(path, ...)
h1_close(file)
h1_convert(input, output, ...)
}
\arguments{
  \item{path, input}{A path or a URL. The content tells the format.}
  \item{output}{The file to write. Its extension tells the format.}
  \item{file}{What \code{h1_open} returned.}
  \item{...}{The long flags of \command{h1 convert}, such as \code{profile = "archive"} or
    \code{ref_path = "GRCh38"}. A vector repeats its flag. \code{h1_open} applies those that choose
    records, samples and fields, and refuses those for an output.}
}
\value{
  \code{h1_open} returns a file, which closes itself when it is collected. Errors have the class
  \code{h1fmt_error}.
}
\examples{
vcf <- system.file("extdata", "cohort.vcf", package = "h1fmt")
file <- h1_open(h1_convert(vcf, tempfile(fileext = ".h1m")))
h1_samples(file)
h1_close(file)
}
