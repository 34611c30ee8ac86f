// What the name of an output promises.
#include "jobs/formats.hpp"

#include "lists/lists.hpp"
#include "streams/bgzf_sink.hpp"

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

/// Of formats that a reader of such a file would expect, and that are not written here.
constexpr std::string_view kForeignBinary =
    "pgen bgen zarr vcz sav gds mt parquet npy npz h5 hdf5 rds xlsx bam cram gbz gbwt og vg xg "
    "png pdf tbi csi zst zstd xz bz2 lz4 zip 7z tar tgz";
constexpr std::string_view kForeignText =
    "bed bim fam pvar psam ped map gen hap haps sam fa fasta fna fastq gff gff3 gtf csv json svg "
    "dot";

struct Ending {
  bool is_gzip;
  /// The extension, before that of gzip if there is one.
  std::string kind;
};

Ending ending_of(std::string_view path) {
  const std::string name = lower_case(std::string(path.substr(path.rfind('/') + 1)));
  std::vector<std::string_view> parts = split(name, '.');
  const bool is_gzip = parts.size() > 1 && is_one_of(parts.back(), "gz bgz gzip");
  if (is_gzip) parts.pop_back();
  return {is_gzip, std::string(parts.size() > 1 ? parts.back() : "")};
}

[[noreturn]] void refuse_ending(const std::string& path, const std::string& advice) {
  misuse("the name " + display_name(path) +
         " promises a format that is not written here: " + advice);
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

Format output_format(const std::string& path, Format usual) {
  if (const std::optional<Format> format = format_of_path(path)) return *format;
  const auto [is_gzip, kind] = ending_of(path);
  if (is_gzip && kind == "bcf") return Format::kBcf;
  const bool is_binary = usual == Format::kMatrix || usual == Format::kPaths;
  if (is_one_of(kind, kForeignBinary) || is_one_of(kind, kForeignText) ||
      (is_gzip && (is_binary || is_one_of(kind, "h1m h2p")))) {
    refuse_ending(
        path, is_binary ? "end it in .h1m or .h2p"
                        : "end it in .h1m, .h2p, .vcf, .vcf.gz, .bcf, .gfa or .gfa.gz, or give -O");
  }
  if (!is_gzip) return usual;
  return kind == "gfa" || (usual == Format::kGfa && kind != "vcf") ? Format::kGfaGz
                                                                   : Format::kVcfGz;
}

struct TextFile::State {
  State(const std::string& path, const Context& context) : output(path, context) {}

  Output output;
  Workers workers;
  std::optional<BgzfSink> compressor;
};

TextFile::TextFile(const std::string& path, const Context& context) {
  const auto [is_gzip, kind] = ending_of(path);
  if (is_one_of(kind, kForeignBinary) || is_one_of(kind, "bcf h1m h2p")) {
    refuse_ending(path, "this is text, plain or with .gz");
  }
  state_ = std::make_unique<State>(path, context);
  if (is_gzip) state_->compressor.emplace(state_->output, state_->workers);
}

TextFile::~TextFile() = default;

void TextFile::write(std::string_view bytes) {
  state_->compressor ? state_->compressor->write(bytes) : state_->output.write(bytes);
}

void TextFile::commit() {
  if (state_->compressor) state_->compressor->finish();
  state_->output.commit();
}

}  // namespace h1fmt::io
