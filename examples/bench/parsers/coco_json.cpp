// Recognises a JSON file with the parser that cococpp generates, and prints the seconds taken.
#include <chrono>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <vector>

#include "Parser.h"

int main(int, char** argv) {
    std::ifstream file(argv[1], std::ios::binary);
    const std::vector<unsigned char> text(std::istreambuf_iterator<char>(file), {});
    Scanner scanner(text.data(), static_cast<int>(text.size()));
    Parser parser(&scanner);
    const auto start = std::chrono::steady_clock::now();
    parser.Parse();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::printf("%f\n", taken.count());
    return parser.errors->count != 0;
}
