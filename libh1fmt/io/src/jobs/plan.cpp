#include "jobs/plan.hpp"

#include "lists/lists.hpp"

namespace h1fmt::io {
namespace {

struct FormatName {
  std::string_view name;
  Format format;
};

constexpr FormatName kLetters[] = {
    {"v", Format::kVcf}, {"z", Format::kVcfGz}, {"b", Format::kBcf}, {"u", Format::kRawBcf}};
constexpr FormatName kExtensions[] = {{"vcf", Format::kVcf},       {"vcf.gz", Format::kVcfGz},
                                      {"vcf.bgz", Format::kVcfGz}, {"bcf", Format::kBcf},
                                      {"h1m", Format::kMatrix},    {"gfa", Format::kGfa},
                                      {"gfa.gz", Format::kGfaGz},  {"h2p", Format::kPaths}};

void refuse_if(bool holds, const char* cause) {
  if (holds) misuse(cause);
}

}  // namespace

std::optional<Format> format_named(std::string_view name) {
  for (const auto& [letter, format] : kLetters) {
    if (name == letter) return format;
  }
  for (const auto& [extension, format] : kExtensions) {
    if (name == extension) return format;
  }
  return std::nullopt;
}

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const FormatName& letter : kLetters) names.emplace_back(letter.name);
  for (const FormatName& extension : kExtensions) names.emplace_back(extension.name);
  return names;
}

std::optional<Format> format_of_path(std::string_view path) {
  const std::string name = lower_case(std::string(path));
  for (const auto& [extension, format] : kExtensions) {
    if (name.ends_with("." + std::string(extension))) return format;
  }
  return std::nullopt;
}

std::vector<std::string> files_read(const ConvertOptions& options) {
  const std::string& samples = options.samples.file;
  return {options.graph.reference, options.regions.file, options.sites.targets.file,
          samples.substr(samples.starts_with('^'))};
}

Conversion plan(const ConvertOptions& options, const std::string& output, bool has_own_paths) {
  const Format usual = has_own_paths               ? Format::kGfa
                       : options.compression_level ? Format::kVcfGz
                                                   : Format::kVcf;
  const Format target = options.format.value_or(format_of_path(output).value_or(usual));
  const bool makes_graph = is_graph_format(target) && !has_own_paths;
  const bool is_text = target == Format::kVcf || target == Format::kVcfGz ||
                       target == Format::kGfa || target == Format::kGfaGz;
  const Drops& drops = options.drops;

  refuse_if(options.bubbles.is_set() && !has_own_paths,
            "--ref-path, --nested and --max-ref are for a GFA, or an .h2p that was made from one");
  refuse_if(!options.graph.reference.empty() && !makes_graph && !is_graph_format(target),
            "-f is --reference here, for making a graph from a matrix; to choose records by "
            "FILTER, give --apply-filters");
  refuse_if((options.graph.is_set() || options.strict || options.p_lines) && !makes_graph,
            "--reference, --graph, --tile, --strict and --p-lines are for making a graph from a "
            "matrix");
  refuse_if(options.markov && target != Format::kPaths,
            "--alpha, --no-force-stop and --escape are for .h2p output");
  refuse_if(options.markov && options.profile != Profile::kDirect,
            "--alpha, --no-force-stop and --escape need --profile direct");
  refuse_if(options.write_index && target != Format::kVcfGz && target != Format::kBcf,
            "--write-index needs a .vcf.gz or .bcf file as the output");
  refuse_if(options.index_kind == IndexKind::kTbi && target != Format::kVcfGz,
            "a .tbi index is for .vcf.gz; BCF takes .csi");
  refuse_if(options.compression_level && target >= Format::kMatrix,
            "a compression level is for .vcf.gz and .bcf; .h1m and .h2p have --profile");
  refuse_if(options.chunk_nodes && target != Format::kPaths, "--chunk-nodes is for .h2p output");
  refuse_if(!options.sites.types.empty() && !options.sites.excluded_types.empty(),
            "give -v or -V, not both");
  refuse_if(has_own_paths && is_graph_format(target) &&
                (options.sites.is_set() || !options.fields.empty()),
            "a graph has no records or fields to choose from; give -O v for its variants");
  refuse_if(drops.format && !options.fields.empty(), "--drop format excludes --fields");
  refuse_if(options.header_only && options.no_header, "give -h or -H, not both");
  refuse_if(options.no_header && !is_text, "-H is for text output");
  refuse_if((options.header_only || options.p_lines) && target == Format::kPaths,
            "--p-lines and -h are for text output");
  refuse_if(drops.sequences && !options.graph.reference.empty(),
            "--drop sequences excludes --reference");
  refuse_if(has_own_paths && is_graph_format(target) && (drops.ids || drops.info || drops.format),
            "from a graph, --drop can leave out only sequences");
  if (target != Format::kVcf && target != Format::kGfa) refuse_binary_to_terminal(output);
  return {options, output, target};
}

}  // namespace h1fmt::io
