package expr

import "github.com/obca/obca/internal/model/sym"

// Expr is a real number that may depend on states and inputs.
// The zero Expr is the constant 0.
type Expr sym.Expr

// Const returns the constant v.
func Const(v float64) Expr { return Expr(sym.Const(v)) }

// Add returns e + o.
func (e Expr) Add(o Expr) Expr { return Expr(sym.Expr(e).Add(sym.Expr(o))) }

// Sub returns e − o.
func (e Expr) Sub(o Expr) Expr { return e.Add(o.Neg()) }

// Mul returns e × o.
func (e Expr) Mul(o Expr) Expr { return Expr(sym.Expr(e).Mul(sym.Expr(o))) }

// Div returns e ÷ o.
func (e Expr) Div(o Expr) Expr { return e.Mul(o.apply(sym.OpRecip)) }

// Neg returns −e.
func (e Expr) Neg() Expr { return Expr(sym.Expr(e).Neg()) }

// Scale returns k × e.
func (e Expr) Scale(k float64) Expr { return e.Mul(Const(k)) }

// Square returns e × e.
func (e Expr) Square() Expr { return e.Mul(e) }

// Sin returns the sine of e.
func (e Expr) Sin() Expr { return e.apply(sym.OpSin) }

// Cos returns the cosine of e.
func (e Expr) Cos() Expr { return e.apply(sym.OpCos) }

// Tan returns the tangent of e.
func (e Expr) Tan() Expr { return e.Sin().Div(e.Cos()) }

// Atan returns the arctangent of e.
func (e Expr) Atan() Expr { return e.apply(sym.OpAtan) }

// Sqrt returns the square root of e, which must stay positive.
func (e Expr) Sqrt() Expr { return e.apply(sym.OpSqrt) }

// Exp returns the exponential of e.
func (e Expr) Exp() Expr { return e.apply(sym.OpExp) }

// Log returns the natural logarithm of e, which must stay positive.
func (e Expr) Log() Expr { return e.apply(sym.OpLog) }

func (e Expr) apply(op sym.Op) Expr { return Expr(sym.Expr(e).Apply(op)) }
