// How hard a writer compresses, and the ways in which it may store a string of bytes.
#pragma once

#include <cstdint>

#pragma GCC visibility push(default)
namespace h1fmt {

enum class Profile : uint8_t { kDirect = 0, kCompact = 1, kArchive = 2 };
enum class Codec : uint8_t { kStored = 0, kZstd = 1, kTextModel = 2 };

const char* profile_name(Profile profile);

}  // namespace h1fmt
#pragma GCC visibility pop
