// QUAL, FILTER, and the keys of INFO and FORMAT, as arrays.
#include "h1fmt/fields.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "arrays/slice.hpp"
#include "bcf/number_text.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {
namespace {

/// By FieldInfo::Type.
constexpr std::array kValueTypes = {ValueType::kInteger, ValueType::kFloat, ValueType::kFlag,
                                    ValueType::kString};

FieldInfo::Type field_type(ValueType type) {
  return static_cast<FieldInfo::Type>(std::ranges::find(kValueTypes, type) - kValueTypes.begin());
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

FieldInfo described(const std::string& key, KeyKind kind, const Declaration& declaration,
                    const Shape& shape) {
  const auto& [number, type, is_declared] = declaration;
  const bool is_format = kind == KeyKind::kFormat;
  return {.key = key,
          .place = is_format ? FieldInfo::kFormat : FieldInfo::kInfo,
          .type = is_format && type == ValueType::kFlag ? FieldInfo::kText : field_type(type),
          .is_list = number != "0" && number != "1",
          .width = type == ValueType::kFlag ? 1 : declared_width(number, shape),
          .number = number};
}

/// Has the block give what the next two need.
void choose_for(Block& block, const FieldInfo& field, const Slice::Origin& origin) {
  block.choose(field.place == FieldInfo::kFormat ? Choice{origin.samples, {{field.key}}}
                                                 : origin.matrix->edit.choice());
}

/// For a record that has this key alone, and only the samples chosen.
constexpr RecordParts kFormatParts{
    .id = false, .genotypes = false, .site_text = false, .planes = true};

std::string site_value(Block& block, size_t record, const FieldInfo& field, const Edit& edit,
                       Record& site) {
  const bool counts = (field.key == "AC" || field.key == "AN") && !edit.changes_nothing();
  block.read(record, site, {.id = false, .genotypes = counts, .sample_text = false});
  if (counts) edit.apply_to_chosen(site);
  RecordText& text = site.text;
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
  using Bits = std::conditional_t<sizeof(Number) == 8, uint64_t, uint32_t>;
  constexpr Number kMissing = Limit::has_quiet_NaN ? Limit::quiet_NaN() : kMissingEntry;
  constexpr Number kAbsent = Limit::has_quiet_NaN
                                 ? std::bit_cast<Number>(std::bit_cast<Bits>(kMissing) | 2)
                                 : kAbsentEntry;
  // A `nan` in the file has a payload too, so that it can be told from a `.`.
  constexpr Number kStated = std::bit_cast<Number>(std::bit_cast<Bits>(kMissing) | 4);
  const auto translate = [](Number value) {
    const auto is = [&](Number mark) {
      return std::bit_cast<Bits>(value) == std::bit_cast<Bits>(mark);
    };
    if (is(FieldNumbers<Number>::end())) return kAbsent;
    if (is(FieldNumbers<Number>::missing())) return kMissing;
    return std::isnan(value) ? kStated : value;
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

/// False for NaN.
bool is_no_integer(double value) {
  return std::abs(value) > INT32_MAX || std::abs(value - std::trunc(value)) > 0;
}

}  // namespace

FieldInfo Slice::field(std::string_view name, const Context& context) const {
  if (name == "QUAL") return {"QUAL", FieldInfo::kQual, FieldInfo::kFloat};
  if (name == "FILTER") return {"FILTER", FieldInfo::kFilter};
  const bool may_be_format = !name.starts_with("INFO/");
  const bool may_be_info = !name.starts_with("FORMAT/") && !name.starts_with("FMT/");
  const std::string key(may_be_format && may_be_info ? name : name.substr(name.find('/') + 1));
  if (key == "GT" && may_be_format) misuse("GT is no field: ask for the genotypes");
  std::vector<KeyKind> kinds;
  if (may_be_format) kinds.push_back(KeyKind::kFormat);
  if (may_be_info) kinds.push_back(KeyKind::kInfo);
  const VcfHeader header(origin_->matrix->header());
  std::vector<std::string> declared;
  for (const KeyKind kind : kinds) {
    const Declaration found = header.key(kind, key).value_or(Declaration());
    if (found.is_declared) return described(key, kind, found, shape_);
    std::ranges::move(header.ids(kind_name(kind)), std::back_inserter(declared));
  }
  for (const KeyKind kind : kinds) {
    const bool is_info = kind == KeyKind::kInfo;
    const std::vector<std::string>& used = is_info ? keys(context).info : keys(context).format;
    if (std::ranges::count(used, is_info ? key + '=' : key) > 0) {
      return described(key, kind, header.key(kind, key).value_or(Declaration{"1"}), shape_);
    }
    if (std::ranges::count(used, key) > 0) return {key, FieldInfo::kInfo, FieldInfo::kFlag};
  }
  refuse_name("", "field", name, nearest_name(key, declared));
}

/// With `widened`, values that do not fit the field's type put a wider one there, if there is one.
template <class Number>
size_t Slice::read_numbers(const FieldInfo& field, size_t width, std::span<Number> out,
                           FieldInfo::Type* widened, const Context& context) const {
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
    choose_for(block, field, *origin_);
    Findings found;
    FieldNumbers<Number> cells;
    Record holder, site;
    for (size_t i = 0; i < piece.records; ++i) {
      const size_t record = piece.record(i);
      if (is_per_sample) {
        block.read(record, holder, kFormatParts);
      } else {
        // Read as one sample's one field, which a colon would end.
        holder.text.samples = site_value(block, record, field, origin_->matrix->edit, site);
        std::ranges::replace(holder.text.samples, ':', ';');
      }
      read_field(holder, samples, is_per_sample ? format_place(holder.text.format, field.key) : 0,
                 cells);
      const size_t longest = copy_cells(cells, width, out.subspan((first + i) * line, line));
      found.longest = std::max(found.longest, longest);
      if (!std::is_integral_v<Number> && widened && field.type == FieldInfo::kInteger) {
        cells.is_irregular |= std::ranges::any_of(cells.values, is_no_integer);
      }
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
  if (all.odd_site.empty() || (widened && field.type == FieldInfo::kText)) return all.longest;
  const ContextScope scope(context);
  bcf::TypeFit fit{kValueTypes[field.type]};
  for (size_t number = 0; widened && number < pieces(); ++number) {
    const StringList cells = piece(number).texts(field);
    for (size_t i = 0; i < cells.size(); ++i) fit.admit(cells[i]);
  }
  if (widened && !fit.misfit.empty()) {
    *widened = field_type(fit.type);
    note(quoted(field.key) + " holds " + quoted(fit.misfit) + ", and so is read as " +
         type_name(fit.type) + " (in Python, dtype chooses another type)");
  } else if (all.longest <= width) {
    warn(quoted(field.key) + " has values that are not written as " +
         (std::is_integral_v<Number> ? "32-bit integers" : "numbers") + ", first at " +
         all.odd_site + "; those that are none are missing. Text keeps them all" +
         (std::is_integral_v<Number> ? ", and floats keep fractions" : "") + " (in Python, dtype)");
  }
  return all.longest;
}

template <class Number>
size_t Slice::numbers(const FieldInfo& field, size_t width, std::span<Number> out,
                      const Context& context) const {
  return read_numbers(field, width, out, nullptr, context);
}

template <class Number>
FieldInfo Slice::fit(FieldInfo field, size_t width, std::span<Number> out,
                     const Context& context) const {
  field.width = std::max(field.width, read_numbers(field, width, out, &field.type, context));
  return field;
}

template FieldInfo Slice::fit(FieldInfo, size_t, std::span<int32_t>, const Context&) const;
template FieldInfo Slice::fit(FieldInfo, size_t, std::span<float>, const Context&) const;
template FieldInfo Slice::fit(FieldInfo, size_t, std::span<double>, const Context&) const;
template size_t Slice::numbers(const FieldInfo&, size_t, std::span<int32_t>, const Context&) const;
template size_t Slice::numbers(const FieldInfo&, size_t, std::span<float>, const Context&) const;
template size_t Slice::numbers(const FieldInfo&, size_t, std::span<double>, const Context&) const;

StringList Slice::texts(const FieldInfo& field, const Context& context) const {
  const bool is_per_sample = field.place == FieldInfo::kFormat;
  StringList all;
  if (is_per_sample && shape_.samples == 0) return all;
  const auto read = [&](Block& block, const Piece& piece, size_t) {
    choose_for(block, field, *origin_);
    StringList texts;
    FieldTexts cells;
    Record record;
    for (size_t i = 0; i < piece.records; ++i) {
      if (!is_per_sample) {
        texts.add(site_value(block, piece.record(i), field, origin_->matrix->edit, record));
        continue;
      }
      block.read(piece.record(i), record, kFormatParts);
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
