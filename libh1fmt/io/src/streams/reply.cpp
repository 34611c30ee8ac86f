#include "streams/reply.hpp"

#include <dlfcn.h>
#include <htslib/hfile.h>
#include <htslib/hts.h>

#include <cstdlib>

namespace h1fmt::io {

long htslib_version() {
  char* point = nullptr;
  const long major = std::strtol(hts_version(), &point, 10);
  return 100 * major + (*point == '.' ? std::strtol(point + 1, nullptr, 10) : 0);
}

void inspect_reply(hFILE* file, Reply& reply) {
  // In these versions, hFILE_libcurl and hFILE_s3 both have libcurl's handle right after the hFILE.
  // That is private, so read a new version's source before raising the bound.
  if (htslib_version() < 113 || htslib_version() > 123) return;
  void* const curl = *reinterpret_cast<void**>(file + 1);

  // Linking libcurl would slow every start, and might give another copy than htslib's.
  Dl_info plugin;
  if (!dladdr(file->backend, &plugin)) return;
  void* const library = dlopen(plugin.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  void* const global = dlsym(RTLD_DEFAULT, "curl_easy_getinfo");
  void* const found = library ? dlsym(library, "curl_easy_getinfo") : global;
  if (library) dlclose(library);
  // With two copies, nothing shows which one made the handle.
  if (!found || (global && global != found)) return;

  // CURLINFO_RESPONSE_CODE, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T and CURLINFO_RETRY_AFTER.
  constexpr int kStatus = 0x200002, kLength = 0x60000f, kRetryAfter = 0x600039;
  const auto get_info = reinterpret_cast<int (*)(void*, int, ...)>(found);
  get_info(curl, kStatus, &reply.status);
  get_info(curl, kLength, &reply.length);
  get_info(curl, kRetryAfter, &reply.retry_after);
}

}  // namespace h1fmt::io
