package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/expr"
	"github.com/obca/obca/internal/model/formula"
	"github.com/obca/obca/vehicle"
)

// parsedEquations keeps the first fault that it meets.
type parsedEquations struct {
	vehicle.Model
	scope formula.Scope
	all   []expression
	bytes int
	err   *Error
}

type expression struct {
	*formula.Formula
	path, source string
}

func (q *Equations) parse() (*parsedEquations, *Error) {
	p := &parsedEquations{Model: vehicle.Model{Name: customModel, Dim: q.dim()}, scope: formula.Scope{Constants: q.Constants}}
	if e := cmp.Or(q.checkCounts(), q.checkNames(), q.checkLimits()); e != nil {
		return nil, e
	}
	for _, s := range q.States {
		limit := *cmp.Or(s.Limit, &Range{})
		p.States = append(p.States, vehicle.Variable{Name: s.Name, Min: limit.Min, Max: limit.Max, Heading: s.Heading})
		p.scope.Variables = append(p.scope.Variables, s.Name)
	}
	for _, in := range q.Inputs {
		p.Inputs = append(p.Inputs, vehicle.Variable{Name: in.Name, Min: in.Limit.Min, Max: in.Limit.Max, Rest: in.Rest})
		p.scope.Variables = append(p.scope.Variables, in.Name)
	}
	p.readDynamics(q.States)
	p.readBodies(q.Bodies)
	p.readConstraints(q.Constraints)
	if q.Cost != "" {
		cost := p.read(q.Cost, "cost")
		p.Cost = func(x, u []expr.Expr) expr.Expr { return cost.Expr(slices.Concat(x, u)) }
	}
	return p, p.err
}

func (p *parsedEquations) read(source, path string, args ...any) *formula.Formula {
	e := expression{path: fmt.Sprintf(path, args...), source: source}
	if p.bytes += len(source); p.bytes > maxEquationBytes && len(source) <= formula.MaxBytes {
		p.err = cmp.Or(p.err, fault(e.path, "the expressions are longer than the limit of %d bytes in all", maxEquationBytes))
	}
	if p.err != nil {
		return nil
	}
	var err *formula.Error
	if e.Formula, err = formula.Parse(source, p.scope); err != nil {
		p.err = e.fault(err, "")
	}
	p.all = append(p.all, e)
	return e.Formula
}

func (e expression) fault(err *formula.Error, when string) *Error {
	located := fault(e.path, "%s%s", when, err.Message)
	located.expression, located.offset = e.source, err.Offset
	return located
}

func (p *parsedEquations) readDynamics(states []StateEquation) {
	rates := make([]*formula.Formula, len(states))
	for i, s := range states {
		if rates[i] = p.read(s.Rate, "states[%d].rate", i); p.err != nil {
			p.err.Message = "in the rate of " + s.Name + ", " + p.err.Message
			return
		}
	}
	p.Dynamics = func(x, u []expr.Expr) []expr.Expr { return expressAll(rates, slices.Concat(x, u)) }
}

func expressAll(formulas []*formula.Formula, variables []expr.Expr) []expr.Expr {
	values := make([]expr.Expr, len(formulas))
	for i, f := range formulas {
		values[i] = f.Expr(variables)
	}
	return values
}

func (p *parsedEquations) readBodies(bodies []Body) {
	poses := make([][]*formula.Formula, len(bodies))
	for i := range bodies {
		p.err = cmp.Or(p.err, bodies[i].checkKeys(p.Dim).at(i).under("bodies"))
		for k, source := range bodies[i].pose() {
			f := p.read(cmp.Or(*source, "0"), "bodies[%d].%s", i, poseKeys[k])
			for j, input := range p.Inputs {
				if p.err == nil && f.Reads(len(p.States)+j) {
					p.err = fault(poseKeys[k], "a pose may depend only on states, but %s is an input", input.Name).at(i).under("bodies")
				}
			}
			poses[i] = append(poses[i], f)
		}
	}
	p.Poses = func(x []expr.Expr) (placed []vehicle.Pose) {
		for _, pose := range poses {
			v := expressAll(pose, x)
			placed = append(placed, vehicle.Pose{Position: [3]expr.Expr(v), Rotation: rotation(v[3], v[4], v[5])})
		}
		return placed
	}
}

// rotation is Rz(yaw)·Ry(pitch)·Rx(roll).
func rotation(roll, pitch, yaw expr.Expr) [3][3]expr.Expr {
	cr, sr, cp, sp, cy, sy := roll.Cos(), roll.Sin(), pitch.Cos(), pitch.Sin(), yaw.Cos(), yaw.Sin()
	return [3][3]expr.Expr{
		{cy.Mul(cp), cy.Mul(sp.Mul(sr)).Sub(sy.Mul(cr)), cy.Mul(sp.Mul(cr)).Add(sy.Mul(sr))},
		{sy.Mul(cp), sy.Mul(sp.Mul(sr)).Add(cy.Mul(cr)), sy.Mul(sp.Mul(cr)).Sub(cy.Mul(sr))},
		{sp.Neg(), cp.Mul(sr), cp.Mul(cr)},
	}
}

func (p *parsedEquations) readConstraints(constraints []Constraint) {
	parsed := make([]formula.Constraint, len(constraints))
	for i, c := range constraints {
		parsed[i] = formula.Constraint{Name: c.Name, Value: p.read(c.Value, "constraints[%d].value", i), Low: c.Limit.Min, High: c.Limit.Max}
	}
	formula.Constrain(&p.Model, parsed)
}

// checkDefined finds an expression that has no value in a state, whatever the inputs of a few tried.
func (p *parsedEquations) checkDefined(state State, end string) *Error {
	z := make([]float64, len(p.scope.Variables))
	for i, v := range p.States {
		z[i] = state[v.Name]
	}
	for _, e := range p.all {
		var err *formula.Error
		if !slices.ContainsFunc([]float64{0.6, 0, 1}, func(share float64) bool {
			for i, v := range p.Inputs {
				if z[len(p.States)+i] = v.Min + share*(v.Max-v.Min); math.IsInf(v.Max-v.Min, 0) {
					z[len(p.States)+i] = v.Rest + share
				}
			}
			_, err = e.Value(z)
			return err == nil
		}) {
			return e.fault(err, "at the "+end+", ").under("vehicle")
		}
	}
	return nil
}
