# Most of a cold build goes into parsing the same library headers again and again.
# A compiler cache cannot store what uses precompiled headers, so with one they stay off.
if(CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

set(standard_headers
    <algorithm> <array> <cmath> <complex> <memory> <numeric> <optional> <span> <string> <vector>)
