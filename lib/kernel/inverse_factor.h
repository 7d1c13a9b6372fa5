#pragma once

#include "kernel/vector_math.h"

namespace gr::mimopilot::kernel {

/*!
 * L⁻¹ for a positive definite matrix L·Lᴴ, of which only the lower triangle is read. Both are
 * [column, row]. A matrix that is not positive definite gives zeros.
 */
std::vector<cd> inverse_factor(std::span<const cd> matrix, int size);

} // namespace gr::mimopilot::kernel
