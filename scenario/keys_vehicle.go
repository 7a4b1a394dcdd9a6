package scenario

import (
	"cmp"
	"maps"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/formula"
)

// A built-in model declares its parameters, bodies and limits in its builtin.Spec. Vehicle.build checks them.

var (
	vehicleOfModel = modelRecord((*Vehicle).keys)
	// anyVehicle finds the model first, since the other keys depend on it.
	anyVehicle = vehicleOfModel.with(func(k *kind[Vehicle]) { k.read, k.write = readVehicle, writeVehicle }).as(func() schema {
		return schema{"type": "object", "required": []string{"model"}, "properties": schema{"model": schema{"enum": modelNames()}}}
	})
	modelName     = anyText.with(func(k *kind[string]) { k.read = nil }) // anyVehicle has read it
	limitsOfModel = modelRecord((*Vehicle).limitKeys)
	trailers      = listOf[[]Trailer](record((*Trailer).keys), "a list of trailers", 0, maxTrailers)
	hitchAngle    = pointerTo(anyLimit.checked(func(r Range) *Error { return r.checkAs(builtin.HitchLimit) }))
)

func readVehicle(w *walk, n *tree.Node, v *Vehicle) {
	if n.Get("model") == nil { // a misspelt model is the likelier fault
		var names []string
		for _, w.spec = range builtin.All() {
			names = visit(w, listing, frame{names: names}, (*Vehicle).keys, v).names
		}
		w.Mapping(n, visit(w, listing, frame{names: names}, (*Equations).keys, new(Equations)).names...)
	}
	v.Model = w.Choice(w.Need(n, "model"), modelNames()...)
	w.spec, _ = builtin.Lookup(v.Model)
	if v.Model == customModel {
		v.Equations = new(Equations)
	} else if given := n.Get("trailers"); given != nil && !w.spec.Tows {
		w.Failf(given, cannotTow, v.Model, text.List(towingModels(), "and"))
	}
	if w.reads() {
		vehicleOfModel.read(w, n, v)
	}
	switch q := v.Equations; {
	case !w.reads():
	case q == nil:
		w.spec = v.fit(w.spec)
	default: // the ends are read by its names
		if e := cmp.Or(q.checkCounts(), q.checkNames()); e != nil {
			w.fault = e.under(w.PathTo(n))
		}
	}
}

func writeVehicle(w *walk, v *Vehicle) tree.Node {
	built, _ := v.build() // it is valid
	w.spec = built.spec
	return vehicleOfModel.write(w, v)
}

func (v *Vehicle) keys(w *walk) {
	key(w, "model", optional, &v.Model, modelName, "")
	switch {
	case v.Equations != nil && w.job == copying:
		v.Equations = new(*v.Equations)
		v.Equations.keys(w)
	case v.Equations != nil && v.Custom == nil:
		v.Equations.keys(w)
		v.gearChangeKey(w)
		return
	}
	w.list("limits")
	w.list(w.spec.Bodies...)
	copyEntries(w, &v.Parameters, oneOrMore)
	for _, p := range w.spec.Parameters {
		entry(w, p.Key, expectedUnless(p.Optional), &v.Parameters, p.Key, parameterKind(w, p), p.Doc)
	}
	v.bodyKeys(w)
	copyEntries(w, &v.Limits, anyLimit)
	if w.shows(true) {
		key(w, "limits", required, v, limitsOfModel, "")
	}
	if w.spec.Tows || !w.shows(true) {
		key(w, "trailers", nullable, &v.Trailers, trailers, "From the first to the last; each adds a state: trailer1_yaw, trailer2_yaw, …")
	}
	key(w, "constraints", nullable, &v.Constraints, constraints, "Expressions in the model's states, inputs and parameters, each kept within a limit")
	v.gearChangeKey(w)
	v.sheetKeys(w)
}

func expectedUnless(isOptional bool) presence {
	if isOptional {
		return optional
	}
	return expected
}

func parameterKind(w *walk, p builtin.Parameter) *kind[[]float64] {
	if w.job != describing {
		return oneOrMore
	}
	value := positive()
	if p.Signed {
		value = number()
	}
	if p.Size > 1 {
		value = list(value, p.Size, p.Size)
	}
	return oneOrMore.as(func() schema { return value })
}

func (v *Vehicle) bodyKeys(w *walk) {
	const doc = "A body, in its own frame with x forwards"
	key(w, "shape", optional, &v.Shape, bareShape, doc)
	if w.reads() {
		v.readOutline(w)
	}
	for i := 1; i < len(w.spec.Bodies); i++ {
		entry(w, w.spec.Bodies[i], required, &v.Attachments, w.spec.Bodies[i], bareShape, doc)
	}
	copyEntries(w, &v.Attachments, bareShape)
	if w.job == checking && len(v.Attachments) > 0 { // a model written in Go names its own
		for _, name := range slices.Sorted(maps.Keys(v.Attachments)) {
			key(w, name, required, new(v.Attachments[name]), bareShape, doc)
		}
	}
}

func (v *Vehicle) limitKeys(w *walk) {
	for _, l := range w.spec.Limits {
		entry(w, l.Key, expectedUnless(l.Optional || l.Key == "steer" && w.spec.Steer != nil), &v.Limits, l.Key, anyLimit, l.Doc)
	}
	radiusSpellings(w)
}

func (t *Trailer) keys(w *walk) {
	w.list("length", "shape")
	key(w, "length", required, &t.Length, length, "From the hitch to the trailer's axle, m")
	key(w, "hitch_offset", optional, &t.HitchOffset, finite, "How far the hitch lies behind the axle in front, m")
	key(w, "hitch_angle", nullable, &t.HitchAngle, hitchAngle, builtin.HitchLimit.Doc)
	key(w, "shape", required, &t.Shape, bareShape, "With its origin on the trailer's axle")
}

var (
	identifier  = anyText.noting("minLength", 1)
	formulaText = anyText.as(func() schema { return schema{"type": []string{"string", "number"}, "maxLength": formula.MaxBytes} })
	// A Number is written without quotes.
	flag = choice([2]string{"true", "false"}, tree.Node{Kind: tree.Number, Text: "true"}, func() schema { return schema{"type": "boolean"} })

	constants = plain((*decoder).constants, constantsNode, func() schema { return schema{"type": "object", "additionalProperties": number()} })
	states    = listOf[[]StateEquation](record((*StateEquation).keys), "a list of states", 1, maxVariables)
	inputs    = listOf[[]Input](record((*Input).keys), "a list of inputs", 1, maxVariables)
	bodies    = listOf[[]Body](record((*Body).keys), "a list of bodies", 1, maxEntries)

	constraints   = listOf[[]Constraint](record((*Constraint).keys), "a list of constraints", 0, maxEntries)
	optionalLimit = pointerTo(limit)
)

func (q *Equations) keys(w *walk) {
	key(w, "constants", nullable, &q.Constants, constants, "Numbers by name, for the expressions")
	copyEntries(w, &q.Constants, coordinate)
	key(w, "states", required, &q.States, states, "")
	key(w, "inputs", required, &q.Inputs, inputs, "")
	if w.reads() { // what is read later depends on these
		w.spec.Dim = 2
		if n := w.node.Get("bodies"); n != nil && len(n.Items) > 0 && n.Items[0].Get("z") != nil {
			w.spec.Dim = 3
		}
		for _, s := range q.States {
			w.spec.States = append(w.spec.States, s.Name)
		}
	}
	key(w, "bodies", required, &q.Bodies, bodies, "Shapes, each turned by Rz(yaw)·Ry(pitch)·Rx(roll); with z, the vehicle moves in space")
	key(w, "constraints", nullable, &q.Constraints, constraints, "")
	key(w, "cost", nullable, &q.Cost, formulaText, "A cost per second, added to the scenario's")
}

func (s *StateEquation) keys(w *walk) {
	key(w, "name", required, &s.Name, identifier, "")
	key(w, "rate", required, &s.Rate, formulaText, "Its time derivative")
	key(w, "limit", nullable, &s.Limit, optionalLimit, "")
	key(w, "heading", optional, &s.Heading, flag, "Values a whole turn apart are the same")
}

func (in *Input) keys(w *walk) {
	key(w, "name", required, &in.Name, identifier, "")
	key(w, "limit", required, &in.Limit, limit, "")
	key(w, "rest", optional, &in.Rest, finite, "The value that costs no effort")
}

func (b *Body) keys(w *walk) {
	key(w, "shape", required, &b.Shape, bareShape, "")
	for i, source := range b.pose() {
		key(w, poseKeys[i], expectedUnless(i >= 2), source, formulaText, "")
	}
}

func (c *Constraint) keys(w *walk) {
	key(w, "name", required, &c.Name, identifier, "")
	key(w, "value", required, &c.Value, formulaText, "")
	key(w, "limit", required, &c.Limit, limit, "")
}

func (d *decoder) constants(n *tree.Node) (constants map[string]float64) {
	if n.Kind != tree.Map {
		d.Mapping(n, "length", "mass")
		return nil
	}
	for i := range n.Items {
		if _, twice := constants[n.Items[i].Key]; twice {
			d.Failf(&n.Items[i], "the key is given twice")
		}
		put(&constants, n.Items[i].Key, d.Number(&n.Items[i]))
	}
	return constants
}

func constantsNode(constants map[string]float64) tree.Node {
	n := tree.Node{Kind: tree.Map}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		n.Add(name, tree.NewNumber(constants[name]))
	}
	return n
}
