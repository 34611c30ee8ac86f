#include "h1/options/conversion.hpp"

#include <utility>

#include "h1/options/selection.hpp"

namespace h1 {

Option ConversionFlags::named(std::string names, std::string value, std::string help,
                              std::vector<std::string> choices) {
  Setter setter = [this, name = names.substr(names.rfind("--") + 2)](const std::string& text) {
    set(name, text);
  };
  return {std::move(names), std::move(value), std::move(help), std::move(setter),
          std::move(choices)};
}

void ConversionFlags::declare_output(std::vector<Option>& options) {
  options.insert(
      options.end(),
      {named(
           "-O,--output-type", "TYPE",
           "The output's format, where its name does not tell; z and b may have a level, as in z6",
           io::format_names()),
       named("--profile", "NAME",
             "For .h1m and .h2p; simplest, small and fast (default), or smallest",
             {"direct", "compact", "archive"}),
       named("--chunk-nodes", "N",
             "For .h2p: cut the graph into chunks of N segments; 0 never (default: only large "
             "graphs)"),
       named("--verify", "", "Decode what is written, and compare it with the input"),
       named("-W,--write-index", "",
             "Write a .csi index beside a .vcf.gz or .bcf; =tbi for a .tbi"),
       named("--no-version", "", "Accepted as for bcftools: h1 never adds its version to a header"),
       named("--threads", "N", "Threads to use (default: one for each core, at most 4)")});
}

void ConversionFlags::declare_selection(std::vector<Option>& options) {
  declare(options, options_.regions);
  declare(options, options_.samples);
  options.insert(
      options.end(),
      {named("--force-samples", "", "Only warn of samples that the file lacks"),
       named("-G,--drop-genotypes", "", "Leave out all samples"),
       named("-I,--no-update", "", "Leave AC and AN as they are"),
       named("--fields", "LIST", "Keep only these FORMAT keys, as in GT,DP"),
       named("--drop", "LIST",
             "Leave out any of sequences,ids,info,format. This does not make genotypes anonymous"),
       named("-l,--compression-level", "N", "For .vcf.gz and .bcf, from 0 to 9")});
}

void ConversionFlags::declare_filters(std::vector<Option>& options) {
  options.insert(
      options.end(),
      {named("-v,--types", "LIST",
             "Only records with an allele of snps, mnps, indels, other, bnd, ref or overlap"),
       named("-V,--exclude-types", "LIST", "Only records without one"),
       named("-m,--min-alleles", "N", "Only records with at least N alleles, REF among them"),
       named("-M,--max-alleles", "N", "Only records with at most N"),
       named("-c,--min-ac", "N[:OF]",
             "At least this count of nref (default), alt1, minor, major or nonmajor alleles"),
       named("-C,--max-ac", "N[:OF]", "At most this count"),
       named("-q,--min-af", "AF[:OF]", "At least this frequency"),
       named("-Q,--max-af", "AF[:OF]", "At most this frequency"),
       named("-t,--targets", "REGION",
             "Only records whose POS lies here; elsewhere if it starts with ^"),
       named("-T,--targets-file", "FILE", "The same from a list, as for -R"),
       named("--apply-filters", "LIST", "Only records with one of these in FILTER, as in PASS,.")});
}

void ConversionFlags::declare_joining(std::vector<Option>& options) {
  options.insert(
      options.end(),
      {named("-m,--merge", "KIND",
             "Which variants at one position become one record though they share no ALT (default: "
             "both)",
             {"none", "snps", "indels", "both", "all", "id"}),
       named("-0,--missing-to-ref", "", "Where a cohort has no record, call it 0/0 and not ./."),
       named("--force-samples", "", "Keep a sample that an earlier file has too, as 2:NAME")});
}

void ConversionFlags::declare_header(std::vector<Option>& options) {
  options.push_back(named("-h,--header-only", "", "Only the header"));
  options.push_back(named("-H,--no-header", "", "All but the header"));
}

void ConversionFlags::declare_shape(std::vector<Option>& options) {
  options.push_back(reference_option(shape_.reference));
  shape_.declare_mode(options);
  options.push_back(named("--strict", "", "Refuse calls that no path can express"));
  options.push_back(named("--p-lines", "", "Write a matrix's graph as GFA 1.0, with P lines"));
}

void ConversionFlags::declare_paths(std::vector<Option>& options) {
  bubbles_.declare(options);
  markov_.declare(options);
}

io::ConvertOptions ConversionFlags::resolve() const {
  io::ConvertOptions options = options_;
  options.graph = shape_.resolve();
  options.bubbles = bubbles_.resolve();
  options.markov = markov_.resolve();
  return options;
}

}  // namespace h1
