#include "jobs/plan.hpp"

#include "jobs/formats.hpp"

namespace h1fmt::io {
namespace {

void refuse_if(bool holds, const char* cause) {
  if (holds) misuse(cause);
}

}  // namespace

std::vector<std::string> files_read(const ConvertOptions& options) {
  const std::string& samples = options.samples.file;
  return {options.graph.reference, options.regions.file, options.sites.targets.file,
          samples.substr(samples.starts_with('^'))};
}

void refuse_bubbles(const BubbleChoice& bubbles) {
  refuse_if(bubbles.is_set(),
            "--ref-path, --nested and --max-ref are for a GFA, or an .h2p that was made from one");
}

Conversion plan(const ConvertOptions& options, const std::string& output, bool has_own_paths) {
  const Format usual = has_own_paths               ? Format::kGfa
                       : options.compression_level ? Format::kVcfGz
                                                   : Format::kVcf;
  const Format target = options.format ? *options.format : output_format(output, usual);
  const bool makes_graph = is_graph_format(target) && !has_own_paths;
  const bool is_text = target == Format::kVcf || target == Format::kVcfGz ||
                       target == Format::kGfa || target == Format::kGfaGz;
  const Drops& drops = options.drops;

  if (!has_own_paths) refuse_bubbles(options.bubbles);
  refuse_if(is_graph_format(target) && (options.bubbles.nested || options.bubbles.max_ref),
            "--nested and --max-ref are for a graph's variants: give -O v, or name such an output");
  refuse_if(is_graph_format(target) && options.bubbles.is_set() && !options.selection().is_set(),
            "--ref-path gives coordinates: it is for a graph's variants, or for -r, -R or -s");
  refuse_if(options.profile && target != Format::kMatrix && target != Format::kPaths,
            "--profile is for .h1m and .h2p output");
  refuse_if(options.compression_level > 0 && (target == Format::kVcf || target == Format::kRawBcf),
            "a compression level is for .vcf.gz and .bcf: give -O z or -O b");
  refuse_if(options.chunk_nodes > 0U && makes_graph,
            "--chunk-nodes is for a graph with its own paths; that of a matrix is cut by contig");
  refuse_if(options.multiallelics || options.missing_to_ref, "-m and -0 are for merge");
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
  refuse_if(has_own_paths && is_graph_format(target) &&
                (options.sites.is_set() || !options.fields.empty()),
            "a graph has no records or fields to choose from; give -O v for its variants");
  refuse_if(!options.fields.empty() && options.fields[0].starts_with('^'),
            "--fields takes no ^: name the keys to keep");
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
