// Eigen is slow to compile, so only this file includes it.
#include "kernel/inverse_factor.h"

#define EIGEN_DONT_VECTORIZE
#include <Eigen/Cholesky>

namespace gr::mimopilot::kernel {

std::vector<cd> inverse_factor(std::span<const cd> matrix, int size)
{
    std::vector<cd> inverse(matrix.size());
    const Eigen::LLT<Eigen::MatrixXcd> factor(Eigen::MatrixXcd::Map(matrix.data(), size, size));
    if (factor.info() == Eigen::Success)
        factor.matrixL().solveInPlace(
            Eigen::MatrixXcd::Map(inverse.data(), size, size).setIdentity());
    return inverse;
}

} // namespace gr::mimopilot::kernel
