#include "stdlib/io/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <random>

#include "lang/error.hpp"
#include "lang/words.hpp"
#include "runtime/interrupt.hpp"

namespace accrue {
namespace {

namespace fs = std::filesystem;

void require(bool succeeded) {
  if (!succeeded) throw std::system_error(errno != 0 ? errno : EIO, std::generic_category());
}

/// Unlike `canonical`, this follows a link to a file that does not exist yet.
fs::path behind_links(fs::path file) {
  while (fs::is_symlink(file)) file = file.parent_path() / fs::read_symlink(file);
  return file;
}

void fill(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  std::ofstream stream(file, std::ios::binary);
  require(stream.is_open());
  try {
    stream.exceptions(std::ios::badbit | std::ios::failbit);
    write(stream);
    stream.close();
  } catch (const std::ios::failure&) {
    require(false);
  }
}

/// The new contents. Where the file system allows, it has no name until it is whole, so that even a program
/// that is killed leaves nothing behind.
class Draft {
 public:
  explicit Draft(const fs::path& folder)
      : name_(folder / fmt::format(".accrue-{}-{:08x}", getpid(), std::random_device()())) {
    constexpr mode_t less_the_umask = 0666;
    if (access("/proc/self/fd", X_OK) == 0) {
      descriptor_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, less_the_umask);
    }
    if (descriptor_ >= 0) return;
    descriptor_ = open(name_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, less_the_umask);
    require(descriptor_ >= 0);
    named_ = true;
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    close(descriptor_);
    if (named_) unlink(name_.c_str());
  }

  [[nodiscard]] fs::path path() const {
    return named_ ? name_ : fs::path(fmt::format("/proc/self/fd/{}", descriptor_));
  }

  void take_permissions(const struct stat& old) const {
    // Only root may give a file away, and some file systems have no owners or modes at all.
    [[maybe_unused]] const bool owned =
        fchown(descriptor_, old.st_uid, old.st_gid) == 0 || fchown(descriptor_, getuid(), old.st_gid) == 0;
    fchmod(descriptor_, old.st_mode & static_cast<mode_t>(fs::perms::mask));
  }

  void replace(const fs::path& target) {
    require(fsync(descriptor_) == 0);
    stop_if_interrupted();
    if (!named_) require(linkat(AT_FDCWD, path().c_str(), AT_FDCWD, name_.c_str(), AT_SYMLINK_FOLLOW) == 0);
    named_ = true;
    fs::rename(name_, target);
    named_ = false;
  }

 private:
  fs::path name_;
  int descriptor_ = -1;
  bool named_ = false;
};

}  // namespace

fs::path destination(const fs::path& file) {
  std::error_code fault;
  // A ring of links leads nowhere, and writing to it says so.
  if (!fs::exists(file, fault) && fault) return file;
  return fs::weakly_canonical(fs::absolute(behind_links(file)));
}

void write_atomically(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  try {
    struct stat old {};
    const bool exists = stat(file.c_str(), &old) == 0;
    require(exists || errno == ENOENT);
    if (exists && !S_ISREG(old.st_mode)) return fill(file, write);
    // A rename would get round the protection of a read-only file.
    if (exists) require(access(file.c_str(), W_OK) == 0);
    const fs::path target = behind_links(file);
    const fs::path folder = target.has_parent_path() ? target.parent_path() : ".";
    if (!fs::is_directory(folder)) {
      throw Error(fmt::format("cannot write {}: there is no folder {}", file.string(), folder.string()),
                  "Make the folder first.");
    }
    Draft draft(folder);
    if (exists) draft.take_permissions(old);
    fill(draft.path(), write);
    draft.replace(target);
  } catch (const std::system_error& fault) {
    throw Error(fmt::format("cannot write {}: {}", file.string(), lower_case(fault.code().message())));
  }
}

}  // namespace accrue
