#include "matrix/verification.hpp"

#include <fmt/format.h>

#include "bcf/number_text.hpp"
#include "h1fmt/cursor.hpp"
#include "h1fmt/vcf_header.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

/// Spells a line's values alike whether or not they have been through BCF.
class ValueSpeller {
 public:
  explicit ValueSpeller(const MatrixHeader& header) : header_(header) {}

  std::string spell(std::string_view line) {
    const std::vector<std::string_view> columns =
        split(line.substr(0, line.find_last_not_of(" \t\r\n") + 1), '\t');
    text_.clear();
    for (size_t i = 0; i < std::min<size_t>(columns.size(), 7); ++i) {
      add(columns[i], i == 1   ? ValueType::kInteger
                      : i == 5 ? ValueType::kFloat
                               : ValueType::kString);
    }
    for (const std::string_view entry : split(columns.size() > 7 ? columns[7] : "", ';')) {
      const std::string_view key = entry.substr(0, entry.find('='));
      if (key.empty() || key == ".") continue;
      text_.append(key).push_back('=');
      add(entry.substr(std::min(entry.size(), key.size() + 1)), type_of(KeyKind::kInfo, key));
    }
    std::vector<ValueType> types;
    const auto keys = split(columns.size() > 9 ? columns[8] : "", ':');
    types.reserve(keys.size());
    for (const std::string_view key : keys) types.push_back(type_of(KeyKind::kFormat, key));
    for (size_t i = 9; i < columns.size(); ++i) {
      std::vector<std::string_view> fields = split(columns[i], ':');
      fields.resize(keys.size());
      for (size_t key = 0; key < keys.size(); ++key) {
        // BCF cannot tell a leading mark that the others imply from none.
        const bool has_mark = keys[key] == "GT" && fields[key].find_first_of("|/") == 0;
        add(fields[key].substr(has_mark), types[key]);
      }
    }
    return text_;
  }

 private:
  ValueType type_of(KeyKind kind, std::string_view key) const {
    return header_.key(kind, key).value_or(Declaration()).type;
  }

  void add(std::string_view list, ValueType type) {
    if (type == ValueType::kInteger || type == ValueType::kFloat) {
      for (const std::string_view value : split(list, ',')) {
        text_ += fmt::format("{},", bcf::read_number(value, type == ValueType::kFloat).value);
      }
    } else if (list != ".") {
      text_ += list.substr(0, list.find_last_not_of(' ') + 1);
    }
    text_ += '\t';
  }

  VcfHeader header_;
  std::string text_;
};

}  // namespace

void verify_blocks(const MatrixReader& reader, const Selection& selection, Workers& workers) {
  const std::string name = reader.container().source().name();
  size_t unhashed = 0;
  OrderedJobs<bool> jobs(workers, [&](bool has_hash) { unhashed += !has_hash; });
  Progress progress("verifying " + name, reader.index().size());
  for (size_t number = 0; number < reader.index().size(); ++number) {
    if (!selection.may_have_records(reader.index()[number])) continue;
    progress.update(number);
    jobs.submit([&, number] {
      Block block = reader.block(number);
      check_text(block, name);
      return block.text_hash() != 0;
    });
  }
  jobs.finish();
  if (unhashed == 0) return;
  note(fmt::format("--verify: {} has no text hash to check against in {} block{}", name, unhashed,
                   unhashed == 1 ? "" : "s"));
}

void verify_written(const std::string& path, const RecordSource& source, Workers& workers) {
  // What there is to say of the records was said of the input.
  Context silent = current_context();
  silent.on_message = nullptr;
  const ContextScope scope(silent);
  Input input(path);
  const bool is_bcf = input.format() == InputFormat::kBcf;
  const MatrixReader written = spool(read_variants(input, workers), workers, "the output");
  const size_t samples = source.header.samples.size();
  if (written.samples() != source.header.samples) invalid("--verify: the samples do not come back");

  ValueSpeller values(written.header());
  const auto text_of = [&](const Record& record) {
    std::string line;
    append_vcf_line(line, record, samples);
    if (record.text_hash != 0 && record.text_hash != checksum(line)) line.clear();
    // Where files were joined, a last line has gained its line feed.
    return is_bcf ? values.spell(line) : line.substr(0, line.size() - line.ends_with('\n'));
  };
  RecordCursor back(written);
  source.play([&](const Batch& batch) {
    for (const Record& record : batch.records) {
      if (back.next() && text_of(back.record()) == text_of(record)) continue;
      invalid(fmt::format("--verify: the record at {}:{} does not come back", record.contig,
                          record.position));
    }
  });
  if (back.next()) invalid("--verify: the output has more records than the input");
}

}  // namespace h1fmt::io
