#include <algorithm>
#include <numeric>

#include "entropy/byte_codecs.hpp"
#include "tables/field_plan.hpp"
#include "tables/shapes.hpp"
#include "tables/table.hpp"

namespace h1fmt {

class TableEncoder {
 public:
  TableEncoder(Table& table, Profile profile, TableContext context, uint32_t stride)
      : table_(table), profile_(profile), known_(std::move(context)), stride_(stride) {}

  std::string encode() {
    put_varint(plan_, table_.columns_.size());
    put_varint(plan_, table_.layouts_.size());
    for (const auto& layout : table_.layouts_) {
      put_varint(plan_, layout.size());
      // As steps from the column before, most layouts are a run of zeros.
      uint64_t expected = 0;
      for (const uint32_t column : layout) {
        put_varint(plan_, zigzag(column - expected));
        expected = column + 1;
      }
    }
    table_.layout_ids_->is_label = true;
    add_field(*table_.layout_ids_, {});
    uint64_t expected = 0;
    for (const uint32_t column : coding_order()) {
      put_varint(plan_, zigzag(column - expected));
      expected = column + 1;
      add_column(table_.columns_[column]);
    }
    // What a reader will allocate must be within what it allows by default.
    within_limit(values_, Limits().table_values, "values in a table");
    within_limit(text_bytes_, Limits().section_bytes, "bytes of text in a table");

    std::string out;
    put_varint(out, within_limit(plan_.size(), Limits().section_bytes, "decoded bytes"));
    const Codec codec = profile_ == Profile::kDirect ? Codec::kStored : text_codec(profile_);
    put_fixed(out, static_cast<uint8_t>(compress(plan_, codec)), 1);
    put_string(out, plan_);
    return out + streams_;
  }

 private:
  /// Fractions go last: they tend to be ratios of the integers, seldom the other way round.
  std::vector<uint32_t> coding_order() const {
    std::vector<uint32_t> order(table_.columns_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_partition(order.begin(), order.end(), [&](uint32_t column) {
      const auto start = std::string_view(table_.columns_[column].text).substr(0, 1024);
      const auto is_fraction = [](char a, char b) { return a == '.' && b >= '0' && b <= '9'; };
      return std::ranges::adjacent_find(start, is_fraction) == start.end();
    });
    return order;
  }

  void add_column(Column& column) {
    put_string(plan_, column.name);
    put_fixed(plan_, column.is_text, 1);
    if (!column.is_text) return add_field(column.cells, {});
    put_varint(plan_, column.text_size());
    text_bytes_ += column.text_size();
    const std::vector<Slot> slots =
        split_column(column, known_.texts, table_.number_fields_, plan_);
    add_field(column.cells, {});
    for (const Slot& slot : slots) add_field(*slot.field, slot.scales);
    known_.texts.push_back(&column);
    table_.coded_.texts.push_back(&column);
  }

  void add_field(Field& field, std::span<const uint8_t> scales) {
    const FieldSetting setting{field, known_.fields, scales};
    FieldPlan plan = plan_field(setting, profile_, stride_);
    field.is_constant = plan.coding == FieldPlan::kConstant;
    const std::string stream = encode_field(plan, setting);
    plan.write(plan_);
    if (plan.coding != FieldPlan::kConstant) put_varint(plan_, stream.size());
    streams_ += stream;
    values_ += field.rows.size();
    known_.add(field);
    table_.coded_.add(field);
  }

  Table& table_;
  Profile profile_;
  TableContext known_;
  uint32_t stride_;
  std::string plan_, streams_;
  uint64_t values_ = 0, text_bytes_ = 0;
};

std::string Table::encode(Profile profile, const TableContext& context, uint32_t stride) {
  return TableEncoder(*this, profile, context, stride).encode();
}

}  // namespace h1fmt
