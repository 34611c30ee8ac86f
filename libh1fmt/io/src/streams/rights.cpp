#include "streams/rights.hpp"

#include <unistd.h>

#include <cerrno>
#include <optional>

#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>
#endif

namespace h1fmt::io {
namespace {

/// Nothing if the file has no ACL; else whether it was copied, which sets the mode too.
std::optional<bool> copy_acl([[maybe_unused]] const std::string& path,
                             [[maybe_unused]] int descriptor, [[maybe_unused]] bool keeps_group) {
#ifdef __linux__
  constexpr const char* kPosixAcl = "system.posix_acl_access";
  const auto is_absent = [] { return errno == ENODATA || errno == ENOTSUP; };
  // What the new file took from its folder's default ACL, the old one may not have had.
  if (::fremovexattr(descriptor, kPosixAcl) != 0 && !is_absent()) return false;
  std::string value(XATTR_SIZE_MAX, '\0');
  for (const char* name : {kPosixAcl, "system.nfs4_acl"}) {
    const ssize_t size = ::getxattr(path.c_str(), name, value.data(), value.size());
    if (size < 0 && is_absent()) continue;
    return size >= 0 && keeps_group && ::fsetxattr(descriptor, name, value.data(), size, 0) == 0;
  }
#endif
  return std::nullopt;
}

}  // namespace

bool copy_rights(const std::string& path, const struct stat& status, int descriptor) {
  // Only root may give a file away, and others only to a group of their own.
  const bool keeps_group = ::fchown(descriptor, status.st_uid, status.st_gid) == 0 ||
                           ::fchown(descriptor, static_cast<uid_t>(-1), status.st_gid) == 0;
  if (const std::optional<bool> is_copied = copy_acl(path, descriptor, keeps_group)) {
    return *is_copied;
  }
  const mode_t mode = status.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
  // Under another group people move between its bits and the others', so both get the lesser.
  const mode_t common = mode & (mode >> 3) & S_IRWXO;
  const mode_t given = keeps_group ? mode : (mode & S_IRWXU) | common << 3 | common;
  // This fails where a file system has one mode for all its files.
  ::fchmod(descriptor, given);
  return given == mode;
}

}  // namespace h1fmt::io
