#pragma once

#include <gnuradio/mimopilot/kernel/layout.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::mimopilot::bindings {

using kernel::cf;
using kernel::layout;
using kernel::layout_ptr;
using release_gil = py::call_guard<py::gil_scoped_release>;

template <typename T>
using array = py::array_t<T, py::array::c_style | py::array::forcecast>;

//! The tables of a Python `Link`. Anything else raises a TypeError that says so.
layout_ptr layout_of(const py::handle& link);

template <typename T>
std::span<const T> span_of(const array<T>& values)
{
    return {values.data(), static_cast<std::size_t>(values.size())};
}

//! A flat NumPy copy.
template <typename Range>
auto to_array(const Range& values)
{
    return array<typename Range::value_type>(values.size(), values.data());
}

//! A constructor that takes a `Link` in place of the layout.
template <typename Kernel, typename... Args>
auto from_link()
{
    return py::init([](const py::object& link, Args... args) {
        return std::make_unique<Kernel>(layout_of(link), args...);
    });
}

} // namespace gr::mimopilot::bindings
