#include "kernel/hopping/prefix_timer.h"

#include <utility>

namespace gr::mimopilot::kernel::hopping {
namespace {

using namespace vector_math;

// A log-likelihood ratio. Noise passes it about once in 100 tries, which costs only time.
constexpr double least_evidence = 6;

} // namespace

prefix_timer::prefix_timer(const layout& link, int symbols)
    : d_link(link), d_symbols(symbols), d_products(link.symbol_len())
{
}

void prefix_timer::add(in samples)
{
    const std::size_t period = d_products.size();
    for (int symbol = 0; symbol < d_symbols; ++symbol)
        add_conj_product(row(samples, symbol, period),
                         samples.subspan(symbol * period + d_link.fft_len, period), d_products);
    const double power = energy(samples) / samples.size();
    d_variance += d_symbols * power * power;
}

std::optional<symbol_timing> prefix_timer::decide()
{
    const int period = d_products.size(), prefix = d_link.cp_len;
    // A tone repeats everywhere alike.
    cd window =
        cd(sum(in(d_products).first(prefix))) - cd(sum(d_products)) * (double(prefix) / period);
    cd peak;
    int first = 0;
    for (int n = 0; n < period; ++n) {
        if (power_of(window) > power_of(peak)) {
            peak = window;
            first = n;
        }
        window += d_products[n + prefix - (n + prefix < period ? 0 : period)] - d_products[n];
    }
    std::ranges::fill(d_products, cf());
    const double variance = std::exchange(d_variance, 0) * prefix * d_link.fft_len / period;
    if (!(power_of(peak) > least_evidence * variance))
        return std::nullopt;
    return symbol_timing{first, std::arg(peak) / d_link.fft_len};
}

} // namespace gr::mimopilot::kernel::hopping
