// Runs a script (see script.rs) on the Parma Polyhedra Library.
//
// usage: driver TYPE SECONDS < SCRIPT
// Repeats it for about SECONDS, and prints the best time, the answers, and a line of constraints
// for each value that was kept.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include <ppl.hh>

namespace ppl = Parma_Polyhedra_Library;

namespace {

enum class Op { top, copy, assume, assign, join, widen, covers, keep };

struct Step {
  Op op;
  std::size_t own;
  std::size_t operand;
  std::vector<ppl::Linear_Expression> forms;
  ppl::Constraint_System constraints;
};

struct Script {
  std::size_t variables;
  std::size_t registers;
  std::vector<Step> steps;
};

template <typename Shape> struct Results {
  std::string answers;
  std::vector<Shape> values;
};

ppl::Linear_Expression read_form() {
  long constant = 0;
  std::size_t terms = 0;
  std::cin >> constant >> terms;
  ppl::Linear_Expression form(constant);
  for (std::size_t i = 0; i < terms; ++i) {
    std::size_t variable = 0;
    long coefficient = 0;
    std::cin >> variable >> coefficient;
    form += coefficient * ppl::Variable(variable);
  }
  return form;
}

Script read_script() {
  const std::map<std::string, Op> ops = {
      {"top", Op::top},   {"copy", Op::copy},   {"assume", Op::assume}, {"assign", Op::assign},
      {"join", Op::join}, {"widen", Op::widen}, {"covers", Op::covers}, {"keep", Op::keep}};
  Script script{};
  std::cin >> script.variables >> script.registers;
  for (std::string name; std::cin >> name;) {
    Step step{ops.at(name), 0, 0, {}, ppl::Constraint_System()};
    std::size_t forms = 0;
    std::cin >> step.own >> step.operand >> forms;
    for (std::size_t i = 0; i < forms; ++i) {
      step.forms.push_back(read_form());
      step.constraints.insert(step.forms.back() <= 0);
    }
    script.steps.push_back(step);
  }
  return script;
}

// The library's widenings are called on the larger value.
void widen(ppl::C_Polyhedron &larger, const ppl::C_Polyhedron &smaller) {
  larger.H79_widening_assign(smaller);
}

template <typename T>
void widen(ppl::Octagonal_Shape<T> &larger, const ppl::Octagonal_Shape<T> &smaller) {
  const typename ppl::Octagonal_Shape<T>::coefficient_type *no_thresholds = nullptr;
  larger.CC76_extrapolation_assign(smaller, no_thresholds, no_thresholds);
}

template <typename Shape> Results<Shape> run(const Script &script) {
  std::vector<Shape> registers(script.registers, Shape(script.variables));
  Results<Shape> results;
  for (const Step &step : script.steps) {
    Shape &own = registers[step.own];
    switch (step.op) {
    case Op::top:
      own = Shape(script.variables);
      break;
    case Op::copy:
      own = registers[step.operand];
      break;
    case Op::assume:
      own.add_constraints(step.constraints);
      results.answers += own.is_empty() ? '1' : '0';
      break;
    case Op::assign:
      own.affine_image(ppl::Variable(step.operand), step.forms[0]);
      break;
    case Op::join:
      own.upper_bound_assign(registers[step.operand]);
      break;
    case Op::widen: {
      const Shape before = own;
      own.upper_bound_assign(registers[step.operand]);
      widen(own, before);
      break;
    }
    case Op::covers:
      results.answers += own.contains(registers[step.operand]) ? '1' : '0';
      break;
    case Op::keep:
      results.values.push_back(own);
      break;
    }
  }
  return results;
}

// Prints `sign` times the expression of a constraint, as a form.
void print_form(const ppl::Constraint &constraint, int sign) {
  std::cout << sign * constraint.inhomogeneous_term() << ' ' << constraint.space_dimension();
  for (std::size_t i = 0; i < constraint.space_dimension(); ++i) {
    std::cout << ' ' << i << ' ' << sign * constraint.coefficient(ppl::Variable(i));
  }
  std::cout << ';';
}

template <typename Shape> void measure(const Script &script, double budget) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> times;
  Results<Shape> results;
  for (double spent = 0; spent < budget; spent += times.back()) {
    const auto start = Clock::now();
    results = run<Shape>(script);
    times.push_back(std::chrono::duration<double>(Clock::now() - start).count());
  }
  std::cout << *std::min_element(times.begin(), times.end()) << '\n' << results.answers << '\n';
  for (const Shape &value : results.values) {
    for (const ppl::Constraint &constraint : value.minimized_constraints()) {
      print_form(constraint, -1);
      if (constraint.is_equality()) {
        print_form(constraint, 1);
      }
    }
    std::cout << '\n';
  }
}

} // namespace

int main(int argc, char **argv) {
  const std::map<std::string, void (*)(const Script &, double)> types = {
      {"Octagonal_Shape<int64_t>", measure<ppl::Octagonal_Shape<std::int64_t>>},
      {"Octagonal_Shape<double>", measure<ppl::Octagonal_Shape<double>>},
      {"C_Polyhedron", measure<ppl::C_Polyhedron>}};
  if (argc != 3 || types.count(argv[1]) == 0) {
    std::cerr << "usage: driver TYPE SECONDS < SCRIPT\n";
    return 2;
  }
  types.at(argv[1])(read_script(), std::stod(argv[2]));
}
