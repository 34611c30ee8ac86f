#include "tables/table.hpp"

#include <algorithm>
#include <utility>

namespace h1fmt {

TableContext& TableContext::add(const Field& field) {
  fields.push_back(&field);
  return *this;
}

TableContext& TableContext::add(const Table& table) {
  fields.insert(fields.end(), table.coded_.fields.begin(), table.coded_.fields.end());
  texts.insert(texts.end(), table.coded_.texts.begin(), table.coded_.texts.end());
  return *this;
}

uint32_t Table::add_integer_column(std::string name) {
  within_limit(columns_.size() + 1, kMaxColumns, "columns");
  columns_.emplace_back().name = std::move(name);
  column_list_.push_back(&columns_.back());
  if (rows() == 0) columns_.back().cells.rows.reserve(expected_rows_);
  return columns_.size() - 1;
}

uint32_t Table::add_text_column(std::string name) {
  const uint32_t column = add_integer_column(std::move(name));
  columns_.back().is_text = true;
  if (rows() == 0) columns_.back().ends.reserve(expected_rows_);
  return column;
}

void Table::make_room(Column& column, size_t size) {
  within_limit(size, UINT32_MAX, "bytes of text");
  column.text.resize(std::max(size + Column::kSlack, 2 * column.text.size()));
}

void Table::reserve(size_t rows) {
  expected_rows_ = rows;
  layout_ids_->reserve(rows);
}

void Table::end_row() {
  uint64_t id = rows() == 0 ? 0 : layout_ids_->values.back();
  if (rows() == 0 || !std::ranges::equal(layouts_[id], open_layout_, std::equal_to())) {
    id = layout_numbers_.try_emplace(open_layout_, layouts_.size()).first->second;
    if (id == layouts_.size()) layouts_.push_back(open_layout_);
  }
  layout_ids_->add(rows(), id);
  open_layout_.clear();
}

const Column* Table::find(std::string_view name, bool is_text) const {
  const auto found = std::ranges::find(columns_, name, &Column::name);
  if (found == columns_.end()) return nullptr;
  if (found->is_text != is_text) {
    corrupt("table-columns", "column " + std::string(name) + " is of the wrong kind");
  }
  return &*found;
}

const Column& Table::full_column(std::string_view name, bool is_text) const {
  const Column* column = find(name, is_text);
  if (!column || column->size() != rows()) {
    corrupt("table-columns", "column " + std::string(name) + " is missing or lacks cells");
  }
  return *column;
}

}  // namespace h1fmt
