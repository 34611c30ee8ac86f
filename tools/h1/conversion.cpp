#include "h1/conversion.hpp"

#include <algorithm>

#include "h1/open_matrix.hpp"
#include "io/bgzf_sink.hpp"
#include "io/lists.hpp"
#include "io/report.hpp"

namespace h1 {
namespace {

struct FormatName {
  std::string_view name;
  OutputFormat format;
};
/// Each is an extension and a value of -O, as are bcftools' letters.
constexpr FormatName kExtensions[] = {
    {"vcf", OutputFormat::kVcf},       {"vcf.gz", OutputFormat::kVcfGz},
    {"vcf.bgz", OutputFormat::kVcfGz}, {"bcf", OutputFormat::kBcf},
    {"h1m", OutputFormat::kMatrix},    {"gfa", OutputFormat::kGfa},
    {"gfa.gz", OutputFormat::kGfaGz},  {"h2p", OutputFormat::kPaths}};
constexpr FormatName kLetters[] = {{"v", OutputFormat::kVcf},
                                   {"z", OutputFormat::kVcfGz},
                                   {"b", OutputFormat::kBcf},
                                   {"u", OutputFormat::kRawBcf}};

}  // namespace

void Conversion::declare_output(std::vector<Option>& options) {
  std::vector<std::string> types;
  for (const FormatName& letter : kLetters) types.emplace_back(letter.name);
  for (const FormatName& extension : kExtensions) types.emplace_back(extension.name);
  options.push_back({"-O,--output-type", "TYPE",
                     "The output's format, where its name does not tell", &output_type, types});
  options.push_back({"--profile",
                     "NAME",
                     "For .h1m and .h2p: simplest, small and fast (default), or smallest",
                     &profile_name,
                     {"direct", "compact", "archive"}});
  options.push_back(
      {"--verify", "", "Decode what is written, and compare it with the input", &verify});
  options.push_back(
      {"-W,--write-index", "", "Write a .csi index beside a .vcf.gz or .bcf", &write_index});
  options.push_back(threads_option(threads));
}

void Conversion::declare_selection(std::vector<Option>& options) {
  regions.declare(options);
  samples.declare(options);
  options.push_back({"-G,--drop-genotypes", "", "Leave out all samples", &drops_genotypes});
  options.push_back({"-I,--no-update", "", "Leave AC and AN as they are when samples are left out",
                     &keeps_counts});
  options.push_back(
      {"--drop", "LIST",
       "Leave out any of sequences,ids,info,format. This does not make genotypes anonymous",
       &drops});
}

std::optional<OutputFormat> Conversion::output_format() const {
  std::string name = output_type.empty() ? output : "." + output_type;
  name = lower_case(name);
  for (const auto& [letter, format] : kLetters) {
    if (output_type == letter) return format;
  }
  for (const auto& [extension, format] : kExtensions) {
    if (name.ends_with("." + std::string(extension))) return format;
  }
  return std::nullopt;
}

h1fmt::Profile Conversion::profile() const {
  if (profile_name == "direct") return h1fmt::Profile::kDirect;
  return profile_name == "archive" ? h1fmt::Profile::kArchive : h1fmt::Profile::kCompact;
}

bool Conversion::drops_part(std::string_view part) const {
  bool is_named = false;
  for (const std::string& list : drops) {
    for (const std::string_view name : h1fmt::split(list, ',')) {
      if (name != "sequences" && name != "ids" && name != "info" && name != "format") {
        h1fmt::misuse("--drop takes sequences, ids, info and format, not " + quoted(name));
      }
      is_named |= name == part;
    }
  }
  return is_named;
}

h1fmt::Edit Conversion::edit(const std::vector<std::string>& sample_names) const {
  return {{.samples = samples.resolve(sample_names),
           .updates_counts = !keeps_counts,
           .drops_genotypes = drops_genotypes,
           .drops_sequences = drops_part("sequences"),
           .drops_ids = drops_part("ids"),
           .drops_info = drops_part("info"),
           .drops_format = drops_part("format")},
          sample_names.size()};
}

RecordSource select_records(const h1fmt::MatrixReader& reader, const Conversion& conversion,
                            Workers& workers) {
  return read_matrix(reader, workers, conversion.regions.resolve(reader),
                     conversion.edit(reader.samples()));
}

RecordSource select_records(Input& input, const Conversion& conversion, Workers& workers,
                            bool replays) {
  if (replays || conversion.regions.is_set()) {
    return select_records(open_matrix(input, workers), conversion, workers);
  }
  RecordSource source = read_variants(input, workers);
  h1fmt::Edit edit = conversion.edit(source.header.samples);
  return edited(std::move(source), std::move(edit));
}

void write_records(const RecordSource& source, OutputFormat format, const Conversion& conversion,
                   Workers& workers) {
  const bool is_text = format == OutputFormat::kVcf || format == OutputFormat::kVcfGz;
  if (conversion.no_header && (!is_text || conversion.header_only)) {
    h1fmt::misuse("-H is for VCF output, and not together with -h");
  }
  if (format != OutputFormat::kVcf) refuse_binary_to_terminal(conversion.output);
  Output output(conversion.output);
  if (conversion.write_index && ((format != OutputFormat::kVcfGz && format != OutputFormat::kBcf) ||
                                 output.temporary_path().empty())) {
    h1fmt::misuse("--write-index needs a .vcf.gz or .bcf file as the output");
  }
  const RecordSource bare{conversion.header_only ? source.header : h1fmt::MatrixHeader(),
                          [](const TakeBatch&) {}};
  const RecordSource& chosen = conversion.header_only ? bare : source;
  if (format == OutputFormat::kMatrix) {
    h1fmt::MatrixWriter writer(output, chosen.header, conversion.profile());
    write_matrix(chosen, writer, workers, conversion.verify);
    writer.finish();
  } else if (format == OutputFormat::kVcf) {
    write_vcf(chosen, output, workers, !conversion.no_header);
  } else if (format == OutputFormat::kVcfGz) {
    BgzfSink compressed(output, workers);
    write_vcf(chosen, compressed, workers, !conversion.no_header);
    compressed.finish();
  } else {
    write_bcf(chosen, output, format == OutputFormat::kBcf);
  }
  conversion.write_index ? commit_with_index(output, conversion.output) : output.commit();
}

}  // namespace h1
