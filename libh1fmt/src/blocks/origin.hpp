// What a reader notes of a record, so that `refresh` can tell what an edit has made stale.
#pragma once

#include "h1fmt/record.hpp"

namespace h1fmt {

void note_origin(Record& record);

}  // namespace h1fmt
