#include "h1/options/conversion.hpp"

#include "h1/options/selection.hpp"

namespace h1 {

using h1fmt::Profile;

void ConversionFlags::declare_output(std::vector<Option>& options) {
  options.push_back({"-O,--output-type", "TYPE",
                     "The output's format, where its name does not tell", &output_type_,
                     io::format_names()});
  options.push_back({"--profile",
                     "NAME",
                     "For .h1m and .h2p: simplest, small and fast (default), or smallest",
                     &profile_,
                     {"direct", "compact", "archive"}});
  options.push_back(
      {"--verify", "", "Decode what is written, and compare it with the input", &options_.verify});
  options.push_back({"-W,--write-index", "", "Write a .csi index beside a .vcf.gz or .bcf",
                     &options_.write_index});
  options.push_back(threads_option(threads_));
}

void ConversionFlags::declare_selection(std::vector<Option>& options) {
  declare(options, options_.regions);
  declare(options, options_.samples);
  options.push_back(
      {"-G,--drop-genotypes", "", "Leave out all samples", &options_.drops_genotypes});
  options.push_back({"-I,--no-update", "", "Leave AC and AN as they are when samples are left out",
                     &options_.keeps_counts});
  options.push_back(
      {"--drop", "LIST",
       "Leave out any of sequences,ids,info,format. This does not make genotypes anonymous",
       &drops_});
}

void ConversionFlags::declare_header(std::vector<Option>& options) {
  options.push_back({"-h,--header-only", "", "Only the header", &options_.header_only});
  options.push_back({"-H,--no-header", "", "All but the header", &options_.no_header});
}

void ConversionFlags::declare_shape(std::vector<Option>& options) {
  options.push_back(reference_option(shape_.reference));
  shape_.declare_mode(options);
  options.push_back({"--strict", "", "Refuse calls that no path can express", &options_.strict});
  options.push_back(
      {"--p-lines", "", "Write a matrix's graph as GFA 1.0, with P lines", &options_.p_lines});
}

void ConversionFlags::declare_paths(std::vector<Option>& options) {
  bubbles_.declare(options);
  markov_.declare(options);
}

io::ConvertOptions ConversionFlags::resolve() const {
  io::ConvertOptions options = options_;
  options.format = io::format_named(output_type_);
  for (const Profile named : {Profile::kDirect, Profile::kCompact, Profile::kArchive}) {
    if (profile_ == h1fmt::profile_name(named)) options.profile = named;
  }
  options.threads = thread_count(threads_);
  for (const std::string& list : drops_) options.drops.add(list);
  options.graph = shape_.resolve();
  options.bubbles = bubbles_.resolve();
  options.markov = markov_.resolve();
  return options;
}

}  // namespace h1
