package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/obca/obca/internal/format/text"
)

// The limits on one expression. They bound the work of differentiating it twice.
const (
	MaxBytes = 4000
	MaxDepth = 50
)

// Error is a fault in an expression.
type Error struct {
	Offset  int // of the fault in the source, in bytes
	Message string
}

func (e *Error) Error() string { return e.Message }

// Scope has the names that an expression may use.
type Scope struct {
	Variables []string
	Constants map[string]float64
}

// Formula is a parsed expression: a node of its tree. What depends on no variable is a number.
type Formula struct {
	op       string // an operator or a function, or one of the next two
	operands []*Formula
	value    float64
	variable int
	offset   int
}

const opNumber, opVariable = "number", "variable"

// CheckName returns why a variable or a constant cannot have the name, or "".
func CheckName(name string) string {
	switch _, isFunction := functions[name]; {
	case name == "" || nameLength(name) != len(name):
		return "a name has letters, digits and _, and does not begin with a digit"
	case isFunction || name == "pi":
		return "that name is built in"
	}
	return ""
}

func nameLength(s string) int {
	for i, r := range s {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return i
		}
	}
	return len(s)
}

// Parse reads an expression.
func Parse(source string, scope Scope) (*Formula, *Error) {
	if len(source) > MaxBytes {
		return nil, &Error{Message: fmt.Sprintf("the expression is longer than the limit of %d bytes", MaxBytes)}
	}
	p := parser{source: source, scope: scope}
	f := p.sum()
	if p.skipSpace(); p.at < len(source) {
		p.unexpected("an operator, such as *,")
	}
	if p.err != nil {
		return nil, p.err
	}
	return f, nil
}

// parser keeps the first fault, and then sees the end of the source.
type parser struct {
	source    string
	scope     Scope
	at, depth int
	err       *Error
}

func (p *parser) fail(offset int, format string, args ...any) *Formula {
	if p.err == nil {
		p.err = &Error{offset, fmt.Sprintf(format, args...)}
	}
	p.at = len(p.source)
	return &Formula{op: opNumber, value: 1}
}

func (p *parser) unexpected(wanted string) *Formula {
	if p.at == len(p.source) {
		return p.fail(p.at, "expected %s but the expression ends", wanted)
	}
	_, size := utf8.DecodeRuneInString(p.source[p.at:])
	return p.fail(p.at, "expected %s but found %s", wanted, text.Quote(p.source[p.at:][:max(size, nameLength(p.source[p.at:]))]))
}

func (p *parser) skipSpace() {
	p.at = len(p.source) - len(strings.TrimLeftFunc(p.source[p.at:], unicode.IsSpace))
}

// take reads one of the symbols if it comes next, and returns it with its place.
func (p *parser) take(symbols ...string) (symbol string, offset int) {
	p.skipSpace()
	for _, symbol := range symbols {
		if strings.HasPrefix(p.source[p.at:], symbol) {
			p.at += len(symbol)
			return symbol, p.at - len(symbol)
		}
	}
	return "", p.at
}

func (p *parser) sum() *Formula     { return p.chain(p.product, "+", "-") }
func (p *parser) product() *Formula { return p.chain(p.signed, "*", "/") }

func (p *parser) chain(operand func() *Formula, operators ...string) *Formula {
	f := operand()
	for op, at := p.take(operators...); op != ""; op, at = p.take(operators...) {
		f = p.node(op, at, f, operand())
	}
	return f
}

func (p *parser) signed() *Formula {
	if p.depth++; p.depth > MaxDepth {
		return p.fail(p.at, "the expression is nested deeper than the limit of %d levels", MaxDepth)
	}
	defer func() { p.depth-- }()
	if op, at := p.take("+", "-"); op != "" {
		return p.node(op, at, &Formula{op: opNumber}, p.signed())
	}
	f := p.atom()
	if op, at := p.take("^", "**"); op != "" {
		return p.node("^", at, f, p.signed())
	}
	return f
}

func (p *parser) atom() *Formula {
	if open, at := p.take("("); open != "" {
		return p.bracketed(at)
	}
	from, rest := p.at, p.source[p.at:]
	if n := nameLength(rest); n > 0 {
		p.at += n
		return p.named(rest[:n], from)
	}
	n := numberLength(rest)
	if n == 0 {
		return p.unexpected("a number, a name or a bracket,")
	}
	value, err := strconv.ParseFloat(rest[:n], 64)
	if p.at += n; err != nil {
		return p.fail(from, "%s is not a finite number", text.Quote(rest[:n]))
	}
	return &Formula{op: opNumber, value: value}
}

func numberLength(s string) int {
	rest := strings.TrimLeft(s, "0123456789.")
	if len(rest) < len(s) && len(rest) > 1 && (rest[0] == 'e' || rest[0] == 'E') {
		exponent := rest[1:]
		if exponent[0] == '+' || exponent[0] == '-' {
			exponent = exponent[1:]
		}
		if after := strings.TrimLeft(exponent, "0123456789"); len(after) < len(exponent) {
			rest = after
		}
	}
	return len(s) - len(rest)
}

func (p *parser) bracketed(opened int) *Formula {
	f := p.sum()
	switch closing, _ := p.take(")"); {
	case closing != "":
		return f
	case p.at == len(p.source):
		return p.fail(opened, "this bracket is never closed")
	}
	return p.unexpected("an operator or a closing bracket,")
}

func (p *parser) named(name string, at int) *Formula {
	_, isFunction := functions[name]
	open, opened := p.take("(")
	value, isConstant := p.scope.Constants[name]
	variable := slices.Index(p.scope.Variables, name)
	switch {
	case isFunction && open != "":
		return p.node(name, at, p.bracketed(opened))
	case isFunction:
		return p.fail(at, "%s needs its argument in brackets", name)
	case open != "" && (isConstant || variable >= 0 || name == "pi"):
		return p.fail(opened, "%s is not a function: put * before the bracket", name)
	case open != "":
		return p.fail(at, "unknown function %s: the functions are %s", text.Quote(name), text.List(slices.Sorted(maps.Keys(functions)), "and"))
	case name == "pi":
		return &Formula{op: opNumber, value: math.Pi}
	case isConstant:
		return &Formula{op: opNumber, value: value}
	case variable >= 0:
		return &Formula{op: opVariable, variable: variable}
	}
	known := slices.Concat(p.scope.Variables, slices.Sorted(maps.Keys(p.scope.Constants)), []string{"pi"})
	return p.fail(at, "unknown name %s: %s", text.Quote(name), text.Suggest(name, known))
}

// node applies an operation, at once if its operands are numbers.
func (p *parser) node(op string, at int, operands ...*Formula) *Formula {
	f := &Formula{op: op, operands: operands, offset: at}
	if op == "/" && operands[1].op == opNumber && operands[1].value == 0 {
		return p.fail(at, "%s", divisionByZero)
	}
	if op == "^" && operands[0].op == opNumber && operands[1].op != opNumber && operands[0].value <= 0 {
		return p.fail(at, "a power whose exponent varies needs a positive base")
	}
	if slices.ContainsFunc(operands, func(o *Formula) bool { return o.op != opNumber }) {
		return f
	}
	value, err := f.Value(nil)
	if err != nil {
		return p.fail(err.Offset, "%s", err.Message)
	}
	return &Formula{op: opNumber, value: value}
}
