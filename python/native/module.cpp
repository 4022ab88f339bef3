// The module accrue._native: the C++ header, with Python's types. python/accrue/ makes it pleasant.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "python/native/waiting.hpp"
#include "stdlib/io/frames/arrow_abi.hpp"

namespace accrue::python {
namespace {

constexpr const char* stream_capsule = "arrow_array_stream";

nb::object date_type() { return nb::module_::import_("datetime").attr("date"); }

/// A message may quote a file's bytes, which need not be UTF-8.
nb::object to_text(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

/// What Python has a type of its own for. Anything else stays a `Value`.
nb::object to_python(const Value& value) {
  switch (value.kind()) {
    case Kind::blank: return nb::none();
    case Kind::number: return nb::float_(value.number());
    case Kind::truth: return nb::bool_(value.truth());
    case Kind::text: return to_text(value.text());
    case Kind::date: return date_type()(value.date().year, value.date().month, value.date().day);
    default: return nb::cast(Held<Value>(value));
  }
}

/// The package has already reduced every value to these few types, and bounded its depth.
Argument from_python(nb::handle given) {
  if (given.is_none()) return {};
  if (nb::isinstance<nb::bool_>(given)) return nb::cast<bool>(given);
  if (nb::isinstance<nb::float_>(given)) return nb::cast<double>(given);
  if (nb::isinstance<nb::str>(given)) return nb::cast<std::string>(given);
  if (nb::isinstance<Held<Value>>(given)) return *nb::cast<const Held<Value>&>(given);
  if (nb::isinstance<Held<Argument>>(given)) return *nb::cast<const Held<Argument>&>(given);
  if (nb::isinstance<nb::dict>(given)) {
    NamedArguments fields;
    for (const auto [name, field] : nb::borrow<nb::dict>(given))
      fields.emplace_back(nb::cast<std::string>(name), from_python(field));
    return Argument::record(fields);
  }
  if (nb::isinstance<nb::list>(given)) {
    std::vector<Argument> items;
    for (const nb::handle item : given) items.push_back(from_python(item));
    return Argument::list(std::move(items));
  }
  const auto part = [&](const char* name) { return nb::cast<int>(given.attr(name)); };
  return Date{part("year"), part("month"), part("day")};
}

NamedArguments named_from_python(const nb::dict& given) {
  NamedArguments named;
  for (const auto [name, value] : given) named.emplace_back(nb::cast<std::string>(name), from_python(value));
  return named;
}

Held<Argument> frame_from_capsule(const nb::capsule& capsule, const std::string& name) {
  auto* given = static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule.ptr(), stream_capsule));
  if (given == nullptr) throw nb::python_error();
  if (given->release == nullptr) throw nb::value_error("this Arrow stream has already been read");
  // Moved out while the lock is held, as the interface asks, so that no other thread reads it too.
  ArrowArrayStream stream = *given;
  given->release = nullptr;
  return Held<Argument>(unlocked([&] { return Argument::frame(stream, name); }));
}

nb::capsule capsule_of(const Held<Value>& rows, bool text_as_views) {
  auto* stream = new ArrowArrayStream{};
  nb::capsule capsule(stream, stream_capsule, [](void* pointer) noexcept {
    const std::unique_ptr<ArrowArrayStream> owned(static_cast<ArrowArrayStream*>(pointer));
    if (owned->release != nullptr) owned->release(owned.get());
  });
  unlocked([&] { rows->to_frame(*stream, text_as_views); });
  return capsule;
}

nb::list items_of(const Held<Value>& list) {
  nb::list items;
  for (const Value& item : unlocked([&] { return list->items(); })) items.append(to_python(item));
  return items;
}

nb::object call(const Held<Value>& function, const nb::list& values, const nb::dict& named) {
  std::vector<Argument> positional;
  for (const nb::handle value : values) positional.push_back(from_python(value));
  const NamedArguments by_name = named_from_python(named);
  return to_python(unlocked([&] { return function->call(positional, by_name); }));
}

void add_value(nb::module_& module) {
  using Self = const Held<Value>&;
  nb::class_<Held<Value>>(module, "Value")
      .def("is_list", [](Self self) { return self->kind() == Kind::list; })
      .def("is_record", [](Self self) { return self->kind() == Kind::record; })
      .def("is_function", [](Self self) { return self->is_function(); })
      .def("is_rows", [](Self self) { return unlocked([&] { return self->is_rows(); }); })
      .def("size", [](Self self) { return unlocked([&] { return self->size(); }); })
      .def("item", [](Self self, std::size_t index) { return to_python(unlocked([&] { return (*self)[index]; })); })
      .def("items", items_of)
      .def("field",
           [](Self self, const std::string& name) { return to_python(unlocked([&] { return (*self)[name]; })); })
      .def("field_names", [](Self self) { return unlocked([&] { return self->field_names(); }); })
      .def("shown_names", [](Self self) { return unlocked([&] { return self->shown_names(); }); })
      .def("printed", [](Self self) { return unlocked([&] { return self->printed(); }); })
      .def("html", [](Self self, const std::string& title) { return unlocked([&] { return self->html(title); }); })
      .def("chart", [](Self self, const std::string& title) { return unlocked([&] { return self->chart(title); }); })
      .def("stream", capsule_of)
      .def("call", call)
      .def("plain", [](Self self) { return to_python(*self); });
}

Held<Script> new_script(const std::filesystem::path& tables) {
  Script script = unlocked([&] { return Script::empty({.tables = tables}); });
  script.watch(watch);
  return Held<Script>(script);
}

nb::list shown_in(const Held<RunResults>& results) {
  nb::list all;
  for (std::size_t i = 0; i < results->shown.size(); ++i) {
    const Shown& shown = results->shown[i];
    all.append(nb::make_tuple(shown.title, Held<Value>(shown.value), static_cast<bool>(results->plotted[i])));
  }
  return all;
}

void add_results(nb::module_& module) {
  module.def("new_results", [] { return Held<RunResults>(RunResults()); });
  nb::class_<Held<RunResults>>(module, "Results")
      .def("shown", shown_in)
      .def("failures", [](const Held<RunResults>& self) { return self->failures; });
}

void add_script(nb::module_& module) {
  using Self = const Held<Script>&;
  module.def("new_script", new_script);
  nb::class_<Held<Script>>(module, "Script")
      .def("run_file",
           [](Self self, const std::filesystem::path& file, const nb::dict& inputs, const Held<RunResults>& results) {
             const NamedArguments given = named_from_python(inputs);
             unlocked([&] { self->run_more_file(file, given, *results); });
           })
      .def("run_text",
           [](Self self, const std::string& text, const nb::dict& names, const std::string& title, bool keeps_names,
              const Held<RunResults>& results) {
             const NamedArguments given = named_from_python(names);
             unlocked([&] { self->run_more_text(text, given, title, keeps_names, *results); });
           })
      .def("value",
           [](Self self, const std::string& name) { return to_python(unlocked([&] { return (*self)[name]; })); })
      .def("names", [](Self self) { return unlocked([&] { return self->names(); }); })
      .def("results", [](Self self) { return Held<RunResults>(self->results()); })
      .def("take_own_warnings", [](Self self) { return self->take_own_warnings(); });
}

void add_errors(nb::module_& module) {
  nb::class_<Diagnostic>(module, "Diagnostic")
      .def_ro("file", &Diagnostic::file)
      .def_ro("line", &Diagnostic::line)
      .def_ro("column", &Diagnostic::column)
      .def_prop_ro("message", [](const Diagnostic& self) { return to_text(self.message); })
      .def_prop_ro("hint", [](const Diagnostic& self) { return to_text(self.hint); })
      .def_prop_ro("text", [](const Diagnostic& self) { return to_text(self.text); });
  nb::register_exception_translator([](const std::exception_ptr& fault, void* /*payload*/) {
    try {
      std::rethrow_exception(fault);
    } catch (const Error& error) {
      const nb::object raised = nb::module_::import_("accrue._errors").attr("error_of")(error.diagnostics());
      PyErr_SetObject(raised.type().ptr(), raised.ptr());
    }
  });
}

}  // namespace
}  // namespace accrue::python

NB_MODULE(_native, module) {  // NOLINT(performance-unnecessary-value-param): nanobind's own signature
  using namespace accrue::python;
  // A notebook keeps its values until the process ends.
  nb::set_leak_warnings(false);
  module.attr("version") = ACCRUE_VERSION;
  module.def("style_sheet", accrue::style_sheet);
  module.def("close", accrue::python::close);
  const nb::class_<Held<accrue::Argument>> frame(module, "Frame");
  module.def("read_frame", frame_from_capsule);
  add_errors(module);
  add_value(module);
  add_results(module);
  add_script(module);
}
