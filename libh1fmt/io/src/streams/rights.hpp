// Who may read a file that takes another's place.
#pragma once

#include <sys/stat.h>

#include <string>

namespace h1fmt::io {

/// Gives an open file, which only its owner can read so far, the owner, group, mode and ACL of the
/// file at `path`. Returns false if it had to give fewer rights instead.
bool copy_rights(const std::string& path, const struct stat& status, int descriptor);

}  // namespace h1fmt::io
