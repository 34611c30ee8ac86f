#include <algorithm>
#include <functional>
#include <numeric>

#include "entropy/byte_codecs.hpp"
#include "tables/field_plan.hpp"
#include "tables/shapes.hpp"
#include "tables/table.hpp"

namespace h1fmt {

class TableDecoder {
 public:
  TableDecoder(std::string_view bytes, const Limits& limits, TableContext context)
      : limits_(limits),
        known_(std::move(context)),
        streams_(bytes),
        plan_bytes_(read_plan(streams_, limits)),
        plan_(plan_bytes_) {}

  Table decode(uint64_t rows) {
    claim_values(rows);
    const uint64_t columns = plan_.varint();
    require(columns <= Table::kMaxColumns, "a table has more than 4096 columns");
    table_.columns_.resize(columns);
    read_layouts();
    Field& ids = *table_.layout_ids_;
    ids.rows.resize(rows);
    std::iota(ids.rows.begin(), ids.rows.end(), 0);
    read_field(ids, {});
    place_cells();

    std::vector<bool> is_read(columns);
    for (uint64_t i = 0, column = 0; i < columns; ++i, ++column) {
      column += unzigzag(plan_.varint());
      require(column < columns && !is_read[column], "a column is out of range or comes twice");
      is_read[column] = true;
      read_column(table_.columns_[column]);
    }
    plan_.expect_end();
    streams_.expect_end();
    return std::move(table_);
  }

 private:
  static std::string read_plan(ByteReader& in, const Limits& limits) {
    const uint64_t size = in.varint();
    const auto codec = static_cast<Codec>(in.byte());
    return expand(in.string(), codec, size, limits);
  }

  static void require(bool holds, const char* cause) {
    if (!holds) corrupt("table-layout", cause);
  }

  void claim_values(uint64_t count) {
    within_limit(count, limits_.table_values, "values in a table");
    values_ = within_limit(values_ + count, limits_.table_values, "values in a table");
    check_memory();
  }

  void check_memory() const {
    // A value's own 8 bytes, its row, its residual, and the end of its cell.
    constexpr uint64_t kValueBytes = 8 + 4 + 1 + 4;
    within_memory(plan_bytes_.size() + kValueBytes * values_ + text_bytes_, limits_, "a table");
  }

  void read_layouts() {
    std::vector<uint64_t> last_use(table_.columns_.size());
    for (uint64_t left = plan_.count(); left > 0; --left) {
      auto& layout = table_.layouts_.emplace_back();
      for (uint64_t cells = plan_.count(), column = 0; cells > 0; --cells, ++column) {
        column += unzigzag(plan_.varint());
        require(column < last_use.size() && last_use[column] != left,
                "a layout names a column that is not there, or names one twice");
        last_use[column] = left;
        layout.push_back(column);
      }
    }
  }

  void place_cells() {
    const Field& ids = *table_.layout_ids_;
    std::vector<uint64_t> uses(table_.layouts_.size()), sizes(table_.columns_.size());
    for (const uint64_t id : ids.values) {
      require(id < uses.size(), "a row names a layout that is not there");
      ++uses[id];
    }
    for (size_t id = 0; id < uses.size(); ++id) {
      for (const uint32_t column : table_.layouts_[id]) sizes[column] += uses[id];
    }
    claim_values(std::reduce(sizes.begin(), sizes.end()));
    // By column, where its next row goes; null if every row has it.
    std::vector<uint32_t*> next;
    for (Column& column : table_.columns_) {
      const uint64_t size = sizes[next.size()];
      column.cells.rows.assign(ids.rows.begin(), ids.rows.begin() + size);
      next.push_back(size == ids.rows.size() ? nullptr : column.cells.rows.data());
    }
    for (size_t begin = 0, end = 0; begin < ids.rows.size(); begin = end) {
      while (end < ids.rows.size() && ids.values[end] == ids.values[begin]) ++end;
      for (const uint32_t column : table_.layout(begin)) {
        for (size_t row = begin; next[column] && row < end; ++row) *next[column]++ = row;
      }
    }
  }

  void read_column(Column& column) {
    column.name = plan_.string();
    const uint8_t kind = plan_.byte();
    require(kind <= 1, "a column is neither text nor integers");
    column.is_text = kind == 1;
    const size_t streams_before = streams_.remaining();
    if (column.is_text) {
      const uint64_t size = within_limit(plan_.varint(), limits_.section_bytes, "bytes of text");
      text_bytes_ = within_limit(text_bytes_ + size, limits_.section_bytes, "bytes of text");
      check_memory();
      const ShapeDictionary shapes(plan_, known_.texts.size());
      read_field(column.cells, {});
      claim_values(shapes.count_numbers(column));
      std::vector<const Field*> slots;
      while (slots.size() < shapes.slot_count()) {
        Field& field = table_.number_fields_.emplace_back();
        field.rows = shapes.rows_of(column, slots.size());
        read_field(field, [&] { return shapes.scales_of(column, slots.size()); });
        slots.push_back(&field);
      }
      shapes.render(column, slots, known_.texts, size);
      known_.texts.push_back(&column);
      table_.coded_.texts.push_back(&column);
    } else {
      read_field(column.cells, {});
    }
    column.stored_bytes = streams_before - streams_.remaining();
  }

  /// Only a ratio needs the scales of a slot's numbers.
  void read_field(Field& field, const std::function<std::vector<uint8_t>()>& find_scales) {
    const FieldPlan plan = FieldPlan::read(plan_, known_.fields.size());
    std::vector<uint8_t> scales;
    if (find_scales && plan.base == FieldPlan::kRatio) scales = find_scales();
    const uint64_t size = plan.coding == FieldPlan::kConstant ? 0 : plan_.varint();
    decode_field(plan, streams_.bytes(size), {field, known_.fields, scales});
    known_.add(field);
    table_.coded_.add(field);
  }

  const Limits& limits_;
  TableContext known_;
  ByteReader streams_;
  std::string plan_bytes_;
  ByteReader plan_;
  Table table_;
  uint64_t values_ = 0, text_bytes_ = 0;
};

Table Table::decode(std::string_view bytes, uint64_t rows, const Limits& limits,
                    const TableContext& context) {
  return TableDecoder(bytes, limits, context).decode(rows);
}

}  // namespace h1fmt
