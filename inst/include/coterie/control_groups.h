// The limits that Linux's control groups (cgroups) put on this process. Containers, Slurm and
// systemd all set theirs in this way. A limit on any group above the process's own binds it too.
#pragma once

#include <algorithm>
#include <fstream>
#include <limits>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace coterie {

class ControlGroups {
 public:
  static constexpr double kNoLimit = std::numeric_limits<double>::infinity();

  // `root` is put before every path, so that a test can supply a made-up tree.
  explicit ControlGroups(std::string root = "") : root_(std::move(root)) {}

  // The least limit on memory, in bytes.
  double memory() const {
    double bytes = kNoLimit;
    for (const std::string& folder : folders("memory")) {
      bytes = std::min({bytes, read_limit(folder + "/memory.max"),
                        read_limit(folder + "/memory.limit_in_bytes")});
    }
    return bytes;
  }

  // The least quota of processor time, in cores. It may be a fraction.
  double cores() const {
    double cores = kNoLimit;
    for (const std::string& folder : folders("cpu")) {
      double quota = 0;
      double period = 0;
      const bool limited = (std::ifstream(folder + "/cpu.max") >> quota >> period) ||
                           (std::ifstream(folder + "/cpu.cfs_quota_us") >> quota &&
                            std::ifstream(folder + "/cpu.cfs_period_us") >> period);
      if (limited && quota > 0 && period > 0) cores = std::min(cores, quota / period);
    }
    return cores;
  }

 private:
  // A hierarchy of groups, of which the part from `top` down can be seen in `folder`.
  struct Mount {
    std::string top;
    std::string folder;
  };

  // The word "max", or a number below 1, means that there is no limit.
  static double read_limit(const std::string& path) {
    double limit = 0;
    return std::ifstream(path) >> limit && limit > 0 ? limit : kNoLimit;
  }

  static bool has_item(const std::string& list, const std::string& item) {
    return ("," + list + ",").find("," + item + ",") != std::string::npos;
  }

  // Finds the hierarchy of one controller (version 1), or of all if the name is empty (version 2).
  Mount find_mount(const std::string& controller) const {
    std::ifstream mounts(root_ + "/proc/self/mountinfo");
    const std::string type = controller.empty() ? " - cgroup2 " : " - cgroup ";
    Mount mount{"/", controller.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controller};
    for (std::string line; std::getline(mounts, line);) {
      if (line.find(type) == std::string::npos) continue;
      if (!controller.empty() && !has_item(line.substr(line.rfind(' ') + 1), controller)) continue;
      std::string skipped;
      std::istringstream(line) >> skipped >> skipped >> skipped >> mount.top >> mount.folder;
      break;
    }
    return mount;
  }

  // The path of the process's own group in that hierarchy.
  std::string find_group(const std::string& controller) const {
    std::ifstream groups(root_ + "/proc/self/cgroup");
    for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                                std::getline(groups, controllers, ':') &&
                                                std::getline(groups, path);) {
      if (has_item(controllers, controller)) return path;
    }
    return "/";
  }

  // The folders of the process's group and of all those above it, under both versions.
  std::vector<std::string> folders(const std::string& controller) const {
    std::vector<std::string> found;
    for (const std::string& name : {controller, std::string()}) {
      const Mount mount = find_mount(name);
      std::string path = find_group(name) + "/";
      if (path.rfind(mount.top + "/", 0) == 0) path.erase(0, mount.top.size());
      // A group outside the part that is mounted cannot be seen.
      if (path.rfind("//", 0) == 0 || path.find("/../") != std::string::npos) path = "/";
      for (std::size_t end = path.find('/'); end != std::string::npos;
           end = path.find('/', end + 1)) {
        found.push_back(root_ + mount.folder + path.substr(0, end));
      }
    }
    return found;
  }

  std::string root_;
};

}  // namespace coterie
