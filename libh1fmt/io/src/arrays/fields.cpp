// QUAL, FILTER, and the keys of INFO and FORMAT, as arrays.
#include "h1fmt/fields.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <limits>

#include "arrays/slice.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {
namespace {

/// The value of an attribute such as `,Number=` in a header line; empty if it has none.
std::string_view attribute(std::string_view line, std::string_view start) {
  const size_t at = line.find(start);
  if (at == line.npos) return {};
  line.remove_prefix(at + start.size());
  return line.substr(0, line.find_first_of(",>"));
}

size_t declared_width(std::string_view number, const Shape& shape) {
  size_t width = 1;
  if (number == "A" || number == "R") width = shape.alleles - (shape.alleles > 0 && number == "A");
  // Most records have far fewer genotypes than the one with the most alleles would allow, and
  // many leave the key out, so the values themselves tell any width above the diploid biallelic.
  if (number == "G") width = shape.ploidy == 2 && shape.alleles > 1 ? 3 : 1;
  std::from_chars(number.data(), number.data() + number.size(), width);
  constexpr size_t kLargestBelieved = 1024;
  return std::clamp<size_t>(width, 1, kLargestBelieved);
}

std::vector<FieldInfo> declarations(std::string_view header, const Shape& shape) {
  std::vector<FieldInfo> fields;
  for (const std::string_view line : split(header, '\n')) {
    const bool is_format = line.starts_with("##FORMAT=<");
    if (!is_format && !line.starts_with("##INFO=<")) continue;
    const std::string_view number = attribute(line, "Number="), type = attribute(line, "Type=");
    fields.push_back({std::string(attribute(line, "ID=")),
                      is_format ? FieldInfo::kFormat : FieldInfo::kInfo,
                      type == "Integer" ? FieldInfo::kInteger
                      : type == "Float" ? FieldInfo::kFloat
                      : type == "Flag"  ? FieldInfo::kFlag
                                        : FieldInfo::kText,
                      number != "0" && number != "1", declared_width(number, shape)});
  }
  return fields;
}

constexpr RecordParts kSiteText = {.id = false, .genotypes = false, .sample_text = false};

/// A record that has this key alone, and only the samples chosen.
Record format_record(Block& block, size_t record) {
  return block.record(record,
                      {.id = false, .genotypes = false, .site_text = false, .planes = true});
}

std::string site_value(Block& block, size_t record, const FieldInfo& field) {
  RecordText text = block.record(record, kSiteText).text;
  if (field.place == FieldInfo::kQual) return std::move(text.qual);
  if (field.place == FieldInfo::kFilter) return std::move(text.filter);
  const std::string_view value = info_value(text.info, field.key);
  if (field.type == FieldInfo::kFlag) return value.data() != nullptr ? "1" : "0";
  return std::string(value.empty() ? "." : value);
}

/// From BCF's marks to VCF Zarr's. Returns the longest list.
template <class Number>
size_t copy_cells(const FieldNumbers<Number>& cells, size_t width, std::span<Number> out) {
  using Limit = std::numeric_limits<Number>;
  constexpr Number kMissing = Limit::has_quiet_NaN ? Limit::quiet_NaN() : kMissingEntry;
  constexpr Number kAbsent = Limit::has_quiet_NaN ? Limit::quiet_NaN() : kAbsentEntry;
  const auto translate = [](Number value) {
    if constexpr (Limit::has_quiet_NaN) return std::isnan(value) ? kMissing : value;
    return value == FieldNumbers<Number>::missing() ? kMissing
           : value == FieldNumbers<Number>::end()   ? kAbsent
                                                    : value;
  };
  if (width == cells.width) {
    std::ranges::transform(cells.values, out.begin(), translate);
    return width;
  }
  for (size_t at = 0, cell = 0; at < out.size(); ++cell) {
    for (size_t i = 0; i < width; ++i) {
      out[at++] = i < cells.width ? translate(cells.values[cell * cells.width + i]) : kAbsent;
    }
  }
  return cells.width;
}

}  // namespace

FieldInfo Slice::field(std::string_view name, const Context& context) const {
  if (name == "QUAL") return {"QUAL", FieldInfo::kQual, FieldInfo::kFloat};
  if (name == "FILTER") return {"FILTER", FieldInfo::kFilter};
  const bool may_be_format = !name.starts_with("INFO/");
  const bool may_be_info = !name.starts_with("FORMAT/") && !name.starts_with("FMT/");
  const std::string key(may_be_format && may_be_info ? name : name.substr(name.find('/') + 1));
  if (key == "GT" && may_be_format) misuse("GT is no field: ask for the genotypes");
  const std::vector<FieldInfo> declared = declarations(origin_->reader->header().text, shape_);
  std::vector<std::string> keys;
  std::optional<FieldInfo> found;
  for (const FieldInfo& field : declared) {
    if (!(field.place == FieldInfo::kFormat ? may_be_format : may_be_info)) continue;
    if (field.key == key && (!found || field.place > found->place)) found = field;
    keys.push_back(field.key);
  }
  if (found) return *found;

  const auto look = [&](Block& block, const Piece& piece, size_t) -> std::optional<FieldInfo> {
    for (size_t i = 0; i < piece.records; ++i) {
      const RecordText text = block.record(piece.record(i), kSiteText).text;
      if (may_be_format && format_place(text.format, key) != SIZE_MAX) {
        return FieldInfo{key, FieldInfo::kFormat};
      }
      const std::string_view value = info_value(text.info, key);
      if (may_be_info && value.data() != nullptr) {
        return FieldInfo{key, FieldInfo::kInfo,
                         value.empty() ? FieldInfo::kFlag : FieldInfo::kText};
      }
    }
    return std::nullopt;
  };
  for_each_piece(context, look, [&](const std::optional<FieldInfo>& seen) {
    if (!found) found = seen;
  });
  if (!found) refuse_name("", "field", name, nearest_name(key, keys));
  return *found;
}

template <class Number>
size_t Slice::numbers(const FieldInfo& field, size_t width, std::span<Number> out,
                      const Context& context) const {
  const bool is_per_sample = field.place == FieldInfo::kFormat;
  const size_t samples = is_per_sample ? shape_.samples : 1, line = samples * width;
  within_limit(width, context.limits.table_values, "values in a cell");
  require_size(out.size(), shape_.records * line);
  struct Findings {
    size_t longest = 0;
    std::string odd_site;
  } all;
  if (samples == 0) return 0;
  const auto read = [&](Block& block, const Piece& piece, size_t first) {
    if (is_per_sample) block.choose({origin_->samples, {{field.key}}});
    Findings found;
    FieldNumbers<Number> cells;
    Record holder;
    for (size_t i = 0; i < piece.records; ++i) {
      const size_t record = piece.record(i);
      if (is_per_sample) {
        holder = format_record(block, record);
      } else {
        // Read as one sample's one field, which a colon would end.
        holder.text.samples = site_value(block, record, field);
        std::ranges::replace(holder.text.samples, ':', ';');
      }
      read_field(holder, samples, is_per_sample ? format_place(holder.text.format, field.key) : 0,
                 cells);
      const size_t longest = copy_cells(cells, width, out.subspan((first + i) * line, line));
      found.longest = std::max(found.longest, longest);
      if (cells.is_irregular && found.odd_site.empty()) {
        found.odd_site = block.contig(record) + ':' + std::to_string(block.position(record));
      }
    }
    return found;
  };
  for_each_piece(context, read, [&](const Findings& found) {
    all.longest = std::max(all.longest, found.longest);
    if (all.odd_site.empty()) all.odd_site = found.odd_site;
  });
  if (!all.odd_site.empty() && all.longest <= width) {
    const ContextScope scope(context);
    warn(quoted(field.key) + " has values that are not written as " +
         (std::is_integral_v<Number> ? "32-bit integers" : "numbers") + ", first at " +
         all.odd_site + "; those that are none are missing");
  }
  return all.longest;
}

template size_t Slice::numbers(const FieldInfo&, size_t, std::span<int32_t>, const Context&) const;
template size_t Slice::numbers(const FieldInfo&, size_t, std::span<float>, const Context&) const;
template size_t Slice::numbers(const FieldInfo&, size_t, std::span<double>, const Context&) const;

StringList Slice::texts(const FieldInfo& field, const Context& context) const {
  const bool is_per_sample = field.place == FieldInfo::kFormat;
  StringList all;
  if (is_per_sample && shape_.samples == 0) return all;
  const auto read = [&](Block& block, const Piece& piece, size_t) {
    if (is_per_sample) block.choose({origin_->samples, {{field.key}}});
    StringList texts;
    FieldTexts cells;
    for (size_t i = 0; i < piece.records; ++i) {
      if (!is_per_sample) {
        texts.add(site_value(block, piece.record(i), field));
        continue;
      }
      const Record record = format_record(block, piece.record(i));
      read_field(record, shape_.samples, format_place(record.text.format, field.key), cells);
      for (size_t sample = 0; sample < shape_.samples; ++sample) texts.add(cells[sample]);
    }
    return texts;
  };
  for_each_piece(context, read, [&](const StringList& texts) {
    for (size_t i = 0; i < texts.size(); ++i) all.add(texts[i]);
  });
  return all;
}

}  // namespace h1fmt::io
