package scenario

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/vehicle"
)

// builtVehicle is a valid Vehicle with its model.
type builtVehicle struct {
	builtin.Vehicle
	spec      builtin.Spec // of a custom model, only its States and its Dim
	equations *parsedEquations
}

// maxTrailers bounds the memory that a file can ask for.
const maxTrailers = 100

func (v *Vehicle) build() (*builtVehicle, *Error) {
	built, e := v.buildModel()
	if e != nil {
		return built, e
	}
	return built, built.constrain(v)
}

func (v *Vehicle) buildModel() (*builtVehicle, *Error) {
	if v.Custom != nil {
		return buildCustom(v.Custom)
	}
	if v.Model == customModel || v.Equations != nil {
		return v.buildEquations()
	}
	spec, known := builtin.Lookup(v.Model)
	if !known {
		return nil, fault("model", "unknown model %s: %s", text.Quote(v.Model), text.Suggest(v.Model, modelNames()))
	}
	if e := cmp.Or(
		checkKeys(v.Parameters, parameterKeys(spec)),
		checkKeys(v.Attachments, spec.Bodies[1:]),
		checkKeys(v.Limits, limitKeys(spec)).under("limits"),
		v.checkParameters(spec),
		v.checkLimits(spec).under("limits"),
		v.checkTrailers(spec).under("trailers"),
	); e != nil {
		return nil, e
	}
	for _, key := range spec.Bodies[1:] {
		if v.Attachments[key] == nil {
			return nil, fault("", "a %s needs a %s", spec.Name, key)
		}
	}
	built := &builtVehicle{Vehicle: spec.Build(v.values()), spec: v.fit(spec)}
	return built, built.checkCanRest(v.Limits).under("limits")
}

// fit adds to a model's spec the states and inputs that the vehicle's trailers and limits bring.
func (v *Vehicle) fit(spec builtin.Spec) builtin.Spec {
	_, limitsJerk := v.Limits[builtin.JerkLimit.Key]
	return spec.Fitted(min(len(v.Trailers), maxTrailers), limitsJerk)
}

func (v *Vehicle) values() builtin.Values {
	values := builtin.Values{Parameters: v.Parameters, Limits: make(map[string][2]float64, len(v.Limits))}
	for key, r := range v.Limits {
		values.Limits[key] = [2]float64{r.Min, r.Max}
	}
	for _, t := range v.Trailers {
		values.Trailers = append(values.Trailers, builtin.NewTrailer(t.Length, t.HitchOffset, (*motion.Range)(t.HitchAngle)))
	}
	return values
}

func (v *Vehicle) buildEquations() (*builtVehicle, *Error) {
	switch {
	case v.Equations == nil || v.Model != customModel:
		return nil, fault("model", "the model %q and Equations go together", customModel)
	case v.Shape != nil || len(v.Parameters)+len(v.Attachments)+len(v.Limits)+len(v.Trailers) > 0:
		return nil, fault("", "a vehicle with Equations has its shapes, constants and limits there, and nowhere else")
	}
	parsed, e := v.Equations.parse()
	if e != nil {
		return nil, e
	}
	built, e := buildCustom(&parsed.Model)
	if e == nil {
		built.equations = parsed
	}
	return built, e
}

// buildCustom checks what the rest of the scenario depends on. The model's
// equations are checked when they are compiled.
func buildCustom(m *vehicle.Model) (*builtVehicle, *Error) {
	if m.Dim != 2 && m.Dim != 3 {
		return nil, fault("", "a custom model's Dim must be 2 or 3, not %d", m.Dim)
	}
	named := map[string]bool{}
	for _, v := range slices.Concat(m.States, m.Inputs) {
		switch {
		case v.Name == "" || named[v.Name]:
			return nil, fault("", "a custom model has a state or input with the empty or repeated name %q", v.Name)
		case !(v.Min <= v.Max):
			return nil, fault("", "the limits of %q run from %g down to %g", v.Name, v.Min, v.Max)
		}
		named[v.Name] = true
	}
	built := &builtVehicle{Vehicle: builtin.Vehicle{Model: *m}, spec: builtin.Spec{Dim: m.Dim}}
	for _, state := range m.States {
		built.spec.States = append(built.spec.States, state.Name)
	}
	return built, nil
}

// checkKeys reports the first unknown key, in sorted order.
func checkKeys[M ~map[string]V, V any](m M, known []string) *Error {
	var unknown []string
	for key := range m {
		if !slices.Contains(known, key) {
			unknown = append(unknown, key)
		}
	}
	switch {
	case unknown == nil:
		return nil
	case len(known) == 0:
		return fault("", "unknown key %s: this model has none of its kind", text.Quote(slices.Min(unknown)))
	}
	return fault("", "unknown key %s: %s", text.Quote(slices.Min(unknown)), text.Suggest(slices.Min(unknown), known))
}

func (v *Vehicle) checkParameters(spec builtin.Spec) *Error {
	for _, p := range spec.Parameters {
		var e *Error
		switch values, given := v.Parameters[p.Key]; {
		case !given && p.Optional:
		case !given:
			return fault("", "the key %q is missing", p.Key)
		case len(values) != p.Size:
			e = fault("", "found %d numbers where %d should be", len(values), p.Size)
		case p.Signed && !p.Optional && slices.Contains(values, 0):
			e = fault("", "the value must not be 0")
		case p.Signed:
			e = checkNumbers(values...)
		default:
			e = checkPositive(values...)
		}
		if e != nil {
			return e.under(p.Key)
		}
	}
	return nil
}

func (v *Vehicle) checkLimits(spec builtin.Spec) *Error {
	for _, l := range spec.Limits {
		if r, given := v.Limits[l.Key]; !given && !l.Optional {
			return fault("", "the key %q is missing", l.Key)
		} else if e := r.checkAs(l); given && e != nil {
			return e.under(l.Key)
		} else if given && l.Needs != "" && v.Parameters[l.Needs] == nil {
			return fault(l.Key, "this limit needs the vehicle's %s", l.Needs)
		}
	}
	return nil
}

func (r Range) check() *Error {
	if r.Min >= r.Max {
		return fault("", "the low limit must be below the high one, but they are %g and %g", r.Min, r.Max)
	}
	return checkNumbers(r.Min, r.Max)
}

func (r Range) checkAs(l builtin.Limit) *Error {
	switch size := max(math.Abs(r.Min), math.Abs(r.Max)); {
	case l.Centred && r.check() == nil && (r.Min >= 0 || r.Max <= 0):
		return fault("", "the range from %g to %g must reach to both sides of 0", r.Min, r.Max)
	case l.Size && r.check() == nil && (r.Min > 0 || r.Max <= 0):
		return fault("", "expected one positive number: this limits a size, which may be 0")
	case r.check() != nil || l.Below == 0:
		return r.check()
	case l.Reaches && size > l.Below+slack: // the slack allows for a rounded right angle
		return fault("", "%g is too large: angles are in radians, and this one must be at most %.4f%s", size, l.Below, inRadians(size))
	case !l.Reaches && size >= l.Below:
		return fault("", "%g is too large: angles are in radians, and this one must be below %.4f%s", size, l.Below, inRadians(size))
	case r.Min > 0 || r.Max < 0:
		return fault("", excludesRest, r.Min, r.Max, 0.0)
	}
	return nil
}

const cannotTow = "the model %s cannot have trailers: %s can"

func (v *Vehicle) checkTrailers(spec builtin.Spec) *Error {
	switch {
	case len(v.Trailers) > 0 && !spec.Tows:
		return fault("", cannotTow, spec.Name, text.List(towingModels(), "and"))
	case len(v.Trailers) > maxTrailers:
		return fault("", "there are more than the limit of %d trailers", maxTrailers)
	case len(v.Trailers) == 0:
		return nil
	}
	return trailers.check(&walk{job: checking}, &v.Trailers)
}

func towingModels() (names []string) {
	for _, spec := range builtin.All() {
		if spec.Tows {
			names = append(names, spec.Name)
		}
	}
	return names
}

func modelNames() (names []string) {
	for _, spec := range builtin.All() {
		names = append(names, spec.Name)
	}
	return append(names, customModel)
}

func parameterKeys(spec builtin.Spec) (keys []string) {
	for _, p := range spec.Parameters {
		keys = append(keys, p.Key)
	}
	return keys
}

func limitKeys(spec builtin.Spec) (keys []string) {
	for _, l := range spec.Limits {
		keys = append(keys, l.Key)
	}
	return keys
}

func (b *builtVehicle) checkDefined(start State, goals []Target) *Error {
	if b.equations == nil {
		return nil
	}
	e := b.equations.checkDefined(start, "start")
	for _, goal := range goals {
		e = cmp.Or(e, b.equations.checkDefined(goal.State, "goal"))
	}
	return e
}

const excludesRest = "the range from %g to %g must include %.4g, or the vehicle can never be at rest"

func (b *builtVehicle) checkCanRest(limits map[string]Range) *Error {
	for _, variables := range [][]vehicle.Variable{b.Model.States, b.Model.Inputs} {
		for _, v := range variables {
			low, high := v.Limits()
			// A hovering vehicle also needs room on both sides, to climb and to sink.
			if low <= v.Rest && v.Rest <= high && (v.Rest == 0 || low < v.Rest && v.Rest < high) {
				continue
			}
			key := v.Name
			if _, own := limits[key]; !own {
				keys := slices.Sorted(maps.Keys(limits))
				key = keys[max(0, slices.IndexFunc(keys, func(k string) bool { return limits[k] == Range{low, high} }))]
			}
			return fault(key, excludesRest, low, high, v.Rest)
		}
	}
	return nil
}

func (b *builtVehicle) checkState(state State, free ...string) *Error {
	return b.checkStateWithin(state, 0, free)
}

// checkStateWithin lets a state lie beyond a limit by a share of its range.
func (b *builtVehicle) checkStateWithin(state State, share float64, free []string) *Error {
	if e := checkKeys(state, b.spec.States); e != nil {
		return e
	}
	whole := State{}
	for _, name := range b.spec.States {
		if whole[name] = state[name]; !state.namesAny(name) && slices.Contains(axes[:b.Model.Dim], name) {
			return fault("", "the key %q is missing: a state needs its position", name)
		}
	}
	return cmp.Or(b.checkEntries(whole, share), b.checkHitches(state, share, free))
}

// checkEntries checks the values of the states that are given.
func (b *builtVehicle) checkEntries(state State, share float64) *Error {
	for _, v := range b.Model.States {
		value, given := state[v.Name]
		if !given {
			continue
		}
		if e := checkNumbers(value); e != nil {
			return e.under(v.Name)
		}
		if low, high := v.Limits(); beyond(value, low, high, share) {
			return fault(v.Name, "%g is outside the vehicle's limits, which run from %g to %g%s", value, low, high, b.degreesHint(v, value))
		}
	}
	return nil
}

// degreesHint is for a limited angle that would be in range if it were in degrees.
func (b *builtVehicle) degreesHint(v vehicle.Variable, value float64) string {
	isAngle := slices.ContainsFunc(b.spec.Limits, func(l builtin.Limit) bool { return l.Below > 0 && l.Key == v.Name })
	if radians := value * math.Pi / 180; isAngle && math.Abs(value) > math.Pi && radians >= v.Min && radians <= v.Max {
		return "; angles are in radians" + inRadians(value)
	}
	return ""
}

// checkHitches checks each towed heading that is given against that of the body in front. At the
// goal that may be free, and then any angle can be had.
func (b *builtVehicle) checkHitches(state State, share float64, free []string) *Error {
	headings, joint := maps.Clone(state), 0
	for _, towed := range b.spec.States {
		towing, follows := b.spec.Defaults[towed]
		if !follows || !b.Described() { // the hitches of one that is derived are constraints like any other
			continue
		}
		heading, given := state[towed]
		_, frontGiven := state[towing]
		bend, limit := math.Remainder(headings[towing]-heading, 2*math.Pi), b.Kinematics.Linkage.Limits()[joint]
		if joint++; !given {
			headings[towed] = headings[towing]
		} else if (frontGiven || !slices.Contains(free, towing)) && beyond(bend, limit.Min, limit.Max, share) {
			return fault(towed, "the hitch angle %s − %s is %.4g, outside the hitch_angle limits, which run from %.4g to %.4g", towing, towed, bend, limit.Min, limit.Max)
		}
	}
	return nil
}
