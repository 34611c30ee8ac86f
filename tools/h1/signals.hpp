// A signal that ends h1 leaves no unfinished file behind.
#pragma once

namespace h1 {

void set_up_signals();

/// For `Context::on_unfinished_file`.
void track_unfinished_file(const char* path, bool exists);

}  // namespace h1
