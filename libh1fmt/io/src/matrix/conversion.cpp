#include "matrix/conversion.hpp"

#include "bcf/bcf_writer.hpp"
#include "bcf/index_writer.hpp"
#include "matrix/sieve.hpp"
#include "matrix/site_test.hpp"
#include "streams/bgzf_sink.hpp"

namespace h1fmt::io {

Edit Conversion::edit(const std::vector<std::string>& sample_names) const {
  return {{.samples = samples.resolve(sample_names),
           .updates_counts = !keeps_counts,
           .drops_genotypes = drops_genotypes,
           .drops_sequences = drops.sequences,
           .drops_ids = drops.ids,
           .drops_info = drops.info,
           .drops_format = drops.format,
           .fields = fields.empty() ? std::nullopt : std::optional(fields)},
          sample_names.size()};
}

bool Conversion::selects_all(const MatrixReader& matrix) const {
  return !regions.is_set() && !sites.is_set() && edit(matrix.samples()).changes_nothing();
}

bool Conversion::can_copy_blocks(const MatrixReader& matrix) const {
  return !verify && matrix.container().header().profile == settled_profile() && selects_all(matrix);
}

RecordSource select_records(const MatrixReader& reader, const Conversion& conversion,
                            Workers& workers) {
  RegionSet regions = conversion.regions.resolve(reader);
  Edit edit = conversion.edit(reader.samples());
  if (!conversion.sites.is_set())
    return read_matrix(reader, workers, std::move(regions), std::move(edit));
  const bool subsets = conversion.samples.is_set(), counts = conversion.sites.uses_counts();
  const bool states_counts = counts && !conversion.keeps_counts && !conversion.drops.info;
  const auto test = std::make_shared<const SiteTest>(conversion.sites, reader, subsets);
  Sieve sieve{[test, states_counts](Block& block, size_t record, std::string& info) {
    std::string unwanted;
    return test->accepts(block, record, states_counts ? info : unwanted);
  }};
  if (counts && subsets)
    sieve.after = [test](const Record& record) { return test->accepts_calls(record); };
  RecordSource source =
      read_matrix(reader, workers, regions.is_everything() ? test->scope() : std::move(regions),
                  std::move(edit), std::move(sieve));
  if (states_counts && !reader.samples().empty()) declare_counts(source.header);
  return source;
}

RecordSource select_records(Input& input, const Conversion& conversion, Workers& workers) {
  RecordSource source = read_variants(input, workers);
  if (conversion.regions.is_set() || conversion.sites.is_set()) {
    return select_records(spool(source, workers, input.name()), conversion, workers);
  }
  Edit edit = conversion.edit(source.header.samples);
  return edited(std::move(source), std::move(edit));
}

void write_records(const RecordSource& source, const Conversion& conversion, Workers& workers) {
  Output output(conversion.output);
  if (conversion.write_index && output.temporary_path().empty()) {
    misuse("--write-index needs a .vcf.gz or .bcf file as the output");
  }
  const RecordSource bare{conversion.header_only ? source.header : MatrixHeader(),
                          [](const TakeBatch&) {}};
  const RecordSource& chosen = conversion.header_only ? bare : source;
  if (conversion.target == Format::kMatrix) {
    MatrixWriter writer(output, chosen.header, conversion.settled_profile());
    write_matrix(chosen, writer, workers, conversion.verify);
    writer.finish();
  } else if (conversion.target == Format::kVcf) {
    write_vcf(chosen, output, workers, !conversion.no_header);
  } else if (conversion.target == Format::kVcfGz) {
    BgzfSink compressed(output, workers, conversion.compression_level);
    write_vcf(chosen, compressed, workers, !conversion.no_header);
    compressed.finish();
  } else {
    write_bcf(chosen, output, workers, conversion.target == Format::kBcf,
              conversion.compression_level);
  }
  if (!conversion.write_index) return output.commit();
  commit_with_index(output, conversion.output, conversion.index_kind == IndexKind::kTbi);
}

void copy_matrix(const MatrixReader& matrix, ContainerWriter& file) {
  MatrixWriter writer(file, matrix.header(), matrix.container().header().profile);
  for (size_t block = 0; block < matrix.index().size(); ++block) writer.copy_block(matrix, block);
  writer.finish();
}

}  // namespace h1fmt::io
