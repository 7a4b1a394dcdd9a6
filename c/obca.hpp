// obca for C++17: obca.h with ownership and exceptions. That header states the rules.
#ifndef OBCA_HPP
#define OBCA_HPP

#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "obca.h"

namespace obca {

// Invalid input. A plan that finds nothing throws none: it has the status OBCA_FAILED.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Is asked about every millisecond, on the calling thread, whether to stop. If it throws, the work stops, and the
// call throws that in turn.
using Cancel = std::function<bool()>;

namespace detail {

template <typename T>
T checked(T value) {
  if (!value) {
    throw Error(obca_error());
  }
  return value;
}

template <typename T>
using Owner = std::unique_ptr<T, void (*)(T *)>;

// Owns what call(const obca_cancel *) returns. No exception unwinds through the library.
template <typename T, typename Call>
std::shared_ptr<T> cancellable(const Cancel &cancel, void (*release)(T *), Call call) {
  struct Asker {
    const Cancel *cancel;
    std::exception_ptr thrown;
  } asker{&cancel, nullptr};
  const auto ask = [](void *data) noexcept {
    auto *self = static_cast<Asker *>(data);
    try {
      return (*self->cancel)();
    } catch (...) {
      self->thrown = std::current_exception();
      return true;
    }
  };
  const obca_cancel callback{ask, &asker};
  std::shared_ptr<T> made(call(cancel ? &callback : nullptr), release);
  if (asker.thrown) {
    std::rethrow_exception(asker.thrown);
  }
  return checked(std::move(made));
}

}  // namespace detail

class Scene {
 public:
  static Scene load(const std::string &path) { return Scene(obca_scene_load(path.c_str())); }
  static Scene parse(const std::string &text) { return Scene(obca_scene_parse(text.c_str())); }
  static Scene example(const std::string &name) { return Scene(obca_scene_example(name.c_str())); }

  void set(const std::string &changes) { detail::checked(obca_scene_set(scene_.get(), changes.c_str())); }
  void set_start(const std::vector<double> &state) {
    detail::checked(obca_scene_set_start(scene_.get(), state.data(), state.size()));
  }
  void set_goal(const std::vector<double> &state) {
    detail::checked(obca_scene_set_goal(scene_.get(), state.data(), state.size()));
  }
  void set_occupancy(const obca_grid &grid, const int8_t *cells) {
    detail::checked(obca_scene_set_occupancy(scene_.get(), &grid, cells));
  }
  void set_costs(const obca_grid &grid, const uint8_t *cells) {
    detail::checked(obca_scene_set_costs(scene_.get(), &grid, cells));
  }
  void set_cloud(const std::string &name, const obca_cloud &cloud) {
    detail::checked(obca_scene_set_cloud(scene_.get(), name.c_str(), &cloud));
  }

  const obca_scene *get() const { return scene_.get(); }

 private:
  explicit Scene(obca_scene *scene) : scene_(detail::checked(scene), obca_scene_free) {}

  detail::Owner<obca_scene> scene_;
};

struct Sample {
  std::vector<double> state, input;
};

// Copies share one obca_result, whose members -> reaches.
class Result {
 public:
  const obca_result *operator->() const { return result_.get(); }
  const obca_result *get() const { return result_.get(); }
  bool ok() const { return result_->status == OBCA_OK; }

  // A state at each knot, or an input in each interval.
  std::vector<double> column(const std::string &name) const {
    const obca_trajectory &rows = result_->trajectory;
    for (size_t i = 0; i < rows.state_count; i++) {
      if (name == result_->state_names[i]) {
        return column(rows.states, rows.knots, rows.state_count, i);
      }
    }
    for (size_t i = 0; i < rows.input_count; i++) {
      if (name == result_->input_names[i]) {
        return column(rows.inputs, rows.knots > 0 ? rows.knots - 1 : 0, rows.input_count, i);
      }
    }
    throw Error("the vehicle has no state or input named " + name);
  }

  Sample sample(double t) const {
    const obca_trajectory &rows = result_->trajectory;
    Sample at{std::vector<double>(rows.state_count), std::vector<double>(rows.input_count)};
    detail::checked(obca_result_sample(get(), t, at.state.data(), at.input.data()));
    return at;
  }

  std::array<double, 3> acceleration(double t) const {
    std::array<double, 3> along{};
    detail::checked(obca_result_acceleration(get(), t, along.data()));
    return along;
  }

  std::optional<Result> braking() const {
    if (result_->braking == nullptr) {
      return std::nullopt;
    }
    return Result({result_, result_->braking});
  }

  std::vector<Result> vehicles() const {
    std::vector<Result> parts;
    for (size_t i = 0; i < result_->vehicle_count; i++) {
      parts.push_back(Result({result_, result_->vehicles[i]}));
    }
    return parts;
  }

  void save(const std::string &path) const { detail::checked(obca_result_save(get(), path.c_str())); }
  std::string json() const { return detail::checked(obca_result_json(get())); }

 private:
  friend class Planner;
  explicit Result(std::shared_ptr<const obca_result> result) : result_(std::move(result)) {}

  static std::vector<double> column(const double *table, size_t rows, size_t width, size_t index) {
    std::vector<double> values(rows);
    for (size_t row = 0; row < rows; row++) {
      values[row] = table[row * width + index];
    }
    return values;
  }

  std::shared_ptr<const obca_result> result_;
};

class Planner {
 public:
  explicit Planner(const std::string &options = "")
      : planner_(detail::checked(obca_planner_new(options.c_str())), obca_planner_free) {}

  Result plan(const Scene &scene, const Cancel &cancel = {}) {
    return Result(detail::cancellable(cancel, obca_result_free, [&](const obca_cancel *callback) {
      return obca_plan(planner_.get(), scene.get(), callback);
    }));
  }

  Result replan(const Scene &scene, const std::optional<Result> &last, double elapsed, const Cancel &cancel = {}) {
    return Result(detail::cancellable(cancel, obca_result_free, [&](const obca_cancel *callback) {
      return obca_replan(planner_.get(), scene.get(), last ? last->get() : nullptr, elapsed, callback);
    }));
  }

 private:
  detail::Owner<obca_planner> planner_;
};

using Report = std::shared_ptr<const obca_report>;

inline Report check(const Scene &scene, const obca_trajectory &trajectory, const Cancel &cancel = {}) {
  return detail::cancellable(cancel, obca_report_free, [&](const obca_cancel *callback) {
    return obca_check(scene.get(), &trajectory, callback);
  });
}

inline Report check(const Scene &scene, const std::string &text, const Cancel &cancel = {}) {
  return detail::cancellable(cancel, obca_report_free, [&](const obca_cancel *callback) {
    return obca_check_text(scene.get(), text.c_str(), callback);
  });
}

struct Command {
  obca_drive_status status;
  std::vector<double> input, estimate;
  std::string message, warnings;
  obca_reason reason = OBCA_NO_REASON;
};

class Driver {
 public:
  Driver(const Scene &scene, const std::string &options)
      : driver_(detail::checked(obca_driver_new(scene.get(), options.c_str())), obca_driver_free) {}

  // changed is the scene, if it has changed.
  Command step(double t, const std::vector<double> &state, const Scene *changed = nullptr) {
    const obca_scene *scene = changed != nullptr ? changed->get() : nullptr;
    const obca_command &c = *detail::checked(obca_driver_step(driver_.get(), t, state.data(), state.size(), scene));
    std::vector<double> input(c.input, c.input + c.input_count);
    std::vector<double> estimate(c.estimate, c.estimate + c.state_count);
    return {c.status, std::move(input), std::move(estimate), c.message, c.warnings, c.reason};
  }

 private:
  detail::Owner<obca_driver> driver_;
};

}  // namespace obca

#endif
