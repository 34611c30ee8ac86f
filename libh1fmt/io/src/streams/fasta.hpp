// Reads reference sequences, with no index and writing nothing beside the file.
#pragma once

#include <map>
#include <set>
#include <string>

namespace h1fmt::io {

/// The sequences with these names, in the case in which they are written. The file may be
/// compressed. A name that it lacks is an error, which lists the names that it has.
std::map<std::string, std::string> read_fasta(const std::string& path,
                                              const std::set<std::string>& wanted);

}  // namespace h1fmt::io
