#include "matrix/conversion.hpp"

#include <set>

#include "bcf/write/bcf_writer.hpp"
#include "bcf/write/index_writer.hpp"
#include "h1fmt/vcf_header.hpp"
#include "lists/lists.hpp"
#include "matrix/verification.hpp"
#include "streams/bgzf_sink.hpp"

namespace h1fmt::io {

namespace {

/// With `has_header` false, the text is read behind the header that it was written without.
void verify_variants(const std::string& path, const RecordSource& source, bool has_header,
                     Workers& workers) {
  if (has_header) return verify_written(path, source, workers);
  std::string header = with_vcf_text(source.header).full_text();
  if (!header.ends_with('\n')) header += '\n';
  Scratch whole;
  whole.write(header);
  Input text(path);
  std::string piece(size_t{1} << 20, '\0');
  while (const size_t got = text.read(piece.data(), piece.size())) whole.write({piece.data(), got});
  verify_written(whole.path(), source, workers);
}

/// A source that is played again would say everything again.
Context saying_once() {
  Context context = current_context();
  if (!context.on_message) return context;
  context.on_message = [said = std::make_shared<std::set<std::string>>(), say = context.on_message](
                           Severity severity, std::string_view message) {
    if (said->emplace(message).second) say(severity, message);
  };
  return context;
}

/// Only the records can tell that a key is not there, so these are no errors.
void doubt_fields(const std::vector<std::string>& fields, const MatrixHeader& header) {
  if (fields.empty()) return;
  const VcfHeader declarations(header);
  for (const std::string& field : fields) {
    if (field != "GT" && !declarations.key(KeyKind::kFormat, field)) {
      warn("--fields: the header declares no FORMAT key " + quoted(field));
    } else if (is_one_of(field, "LAD LADF LADR LEC LGL LGP LPL LPP") &&
               std::ranges::count(fields, "LAA") == 0) {
      warn("--fields: " + field + " cannot be read without LAA");
    }
  }
}

}  // namespace

Edit Conversion::edit(std::optional<std::vector<uint32_t>> chosen, size_t all) const {
  return {{.samples = std::move(chosen),
           .updates_counts = !keeps_counts,
           .drops_genotypes = drops_genotypes,
           .drops_sequences = drops.sequences,
           .drops_ids = drops.ids,
           .drops_info = drops.info,
           .drops_format = drops.format,
           .fields = fields.empty() ? std::nullopt : std::optional(fields),
           .states_counts = sites.uses_counts() && !keeps_counts && !drops.info && all > 0},
          all};
}

bool Conversion::selects_all() const {
  return !selection().is_set() && edit({}, 0).changes_nothing();
}

bool Conversion::can_copy_blocks(const MatrixReader& matrix) const {
  return !verify && matrix.container().header().profile == settled_profile() && selects_all();
}

void Conversion::save(const std::function<void(Draft&)>& write,
                      const std::function<void(const std::string&)>& check,
                      Draft::Holds holds) const {
  Output file(output);
  if (write_index && file.temporary_path().empty()) {
    misuse("--write-index needs a .vcf.gz or .bcf file as the output");
  }
  Draft draft(file, verify && check ? Draft::Holds::kAll : holds);
  write(draft);
  if (verify && check) check(draft.path());
  draft.release();
  write_index ? commit_with_index(file, output, index_kind == IndexKind::kTbi) : file.commit();
}

RecordSource select_records(const MatrixReader& reader, const Conversion& conversion,
                            Workers& workers) {
  const Selection selection = conversion.selection().resolve(reader);
  if (conversion.verify) verify_blocks(reader, selection, workers);
  return read_matrix(reader, workers, selection,
                     conversion.edit(selection.samples(), reader.samples().size()),
                     conversion.verify);
}

RecordSource select_records(Input& input, const Conversion& conversion, Workers& workers) {
  RecordSource source = read_variants(input, workers);
  if (conversion.regions.is_set() || conversion.sites.is_set()) {
    return select_records(spool(source, workers, input.name()), conversion, workers);
  }
  const std::vector<std::string>& names = source.header.samples;
  Edit edit = conversion.edit(conversion.samples.resolve(names), names.size());
  return edited(std::move(source), std::move(edit));
}

void write_records(RecordSource source, const Conversion& conversion, Workers& workers) {
  doubt_fields(conversion.fields, source.header);
  if (conversion.header_only) source = {source.header, [](const TakeBatch&) {}};
  if (conversion.target == Format::kMatrix) {
    const auto write = [&](Sink& out) {
      MatrixWriter writer(out, source.header, conversion.settled_profile());
      write_matrix(source, writer, workers, conversion.verify);
      writer.finish();
    };
    return conversion.save(write, nullptr);
  }
  const bool is_bcf = conversion.target == Format::kBcf || conversion.target == Format::kRawBcf;
  const Draft::Holds holds = !is_bcf       ? Draft::Holds::kNothing
                             : source.keys ? Draft::Holds::kStart
                                           : Draft::Holds::kAll;
  if (source.plays_once && (conversion.verify || holds == Draft::Holds::kAll)) {
    source = read_matrix(spool(source, workers, "the input"), workers);
  }
  const Context context = saying_once();
  const ContextScope scope(context);
  const auto write = [&](Draft& out) {
    const std::optional<int> level = conversion.compression_level;
    if (is_bcf) return write_bcf(source, out, workers, conversion.target == Format::kBcf, level);
    std::optional<BgzfSink> compressed;
    if (conversion.target == Format::kVcfGz) compressed.emplace(out, workers, level);
    write_vcf(source, compressed ? static_cast<Sink&>(*compressed) : out, workers,
              !conversion.no_header);
    if (compressed) compressed->finish();
  };
  const auto check = [&](const std::string& path) {
    verify_variants(path, source, !conversion.no_header, workers);
  };
  conversion.save(write, check, holds);
}

void copy_matrix(const MatrixReader& matrix, ContainerWriter& file) {
  MatrixWriter writer(file, matrix.header(), matrix.container().header().profile);
  for (size_t block = 0; block < matrix.index().size(); ++block) writer.copy_block(matrix, block);
  writer.finish();
}

}  // namespace h1fmt::io
