cmake_minimum_required(VERSION 3.24)
project(hello LANGUAGES C CXX)

find_package(gnuradio-mimopilot REQUIRED)

add_executable(hello hello.cc)
target_link_libraries(hello PRIVATE gnuradio::gnuradio-mimopilot)
