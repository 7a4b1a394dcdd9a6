package formula

import (
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/sym"
)

// function is one of one argument, on numbers and on symbols.
type function struct {
	number func(float64) float64
	symbol func(expr.Expr) expr.Expr
}

var functions = map[string]function{
	"sin": {math.Sin, expr.Expr.Sin}, "cos": {math.Cos, expr.Expr.Cos}, "tan": {math.Tan, expr.Expr.Tan}, "atan": {math.Atan, expr.Expr.Atan},
	"sqrt": {math.Sqrt, expr.Expr.Sqrt}, "exp": {math.Exp, expr.Expr.Exp}, "log": {math.Log, expr.Expr.Log}, "tanh": {math.Tanh, tanh},
}

const divisionByZero = "this divides by zero"

// Value computes the expression. It fails at the first operation that has no finite result.
func (f *Formula) Value(variables []float64) (float64, *Error) {
	var operands [2]float64
	for i, operand := range f.operands {
		var err *Error
		if operands[i], err = operand.Value(variables); err != nil {
			return 0, err
		}
	}
	a, b, value := operands[0], operands[1], f.value
	switch f.op {
	case opNumber:
	case opVariable:
		return variables[f.variable], nil
	case "+":
		value = a + b
	case "-":
		value = a - b
	case "*":
		value = a * b
	case "/":
		value = a / b
	case "^":
		value = math.Pow(a, b)
	default:
		value = functions[f.op].number(a)
	}
	if math.IsNaN(value - value) {
		return 0, &Error{f.offset, whyNotFinite(f.op, a, b)}
	}
	return value, nil
}

func whyNotFinite(op string, a, b float64) string {
	switch {
	case op == "/" && b == 0, op == "^" && a == 0:
		return divisionByZero
	case op == "sqrt", op == "^" && a < 0 && b != math.Trunc(b):
		return "this takes the root of a negative number"
	case op == "log":
		return "this takes the logarithm of a number that is not positive"
	}
	return "this gives a number that is too large"
}

// Reads reports whether the expression names the variable.
func (f *Formula) Reads(variable int) bool {
	return f.op == opVariable && f.variable == variable || slices.ContainsFunc(f.operands, func(o *Formula) bool { return o.Reads(variable) })
}

// Expr returns the expression of the given symbols.
func (f *Formula) Expr(variables []expr.Expr) expr.Expr {
	var operands [2]expr.Expr
	for i, operand := range f.operands {
		operands[i] = operand.Expr(variables)
	}
	switch a, b := operands[0], operands[1]; f.op {
	case opNumber:
		return expr.Const(f.value)
	case opVariable:
		return variables[f.variable]
	case "+":
		return a.Add(b)
	case "-":
		return a.Sub(b)
	case "*":
		return a.Mul(b)
	case "/":
		return a.Div(b)
	case "^":
		if exponent := f.operands[1]; exponent.op == opNumber {
			return power(a, exponent.value)
		}
		return b.Mul(a.Log()).Exp()
	default:
		return functions[f.op].symbol(a)
	}
}

// power multiplies where it can, since a logarithm would need a positive base.
func power(base expr.Expr, exponent float64) expr.Expr {
	const largestMultiplied = 1 << 20
	switch {
	case exponent == 0:
		return expr.Const(1)
	case exponent < 0:
		return expr.Const(1).Div(power(base, -exponent))
	case exponent > largestMultiplied || math.Mod(exponent, 0.5) != 0:
		return base.Log().Scale(exponent).Exp()
	case math.Mod(exponent, 1) != 0:
		return power(base, exponent-0.5).Mul(base.Sqrt())
	case math.Mod(exponent, 2) != 0:
		return power(base, exponent-1).Mul(base)
	}
	return power(base, exponent/2).Square()
}

func tanh(x expr.Expr) expr.Expr { return expr.Expr(sym.Expr(x).Apply(sym.OpTanh)) }
