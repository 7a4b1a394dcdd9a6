package scenario

import (
	"slices"

	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/internal/model/formula"
)

// forModel applies the schemas of a vehicle and of its states to the scenarios with that model.
func forModel(name string, vehicle schema, state func() schema) schema {
	return schema{
		"if":   schema{"properties": schema{"vehicle": schema{"properties": schema{"model": schema{"const": name}}}}},
		"then": schema{"properties": routeSchema(state).with("vehicle", vehicle)},
	}
}

// modelSchema has the keys that depend on a built-in model.
func modelSchema(spec builtin.Spec) schema {
	keys, required := schema{"model": true}, slices.Concat([]string{"limits"}, spec.Bodies[1:])
	for _, body := range spec.Bodies {
		keys[body] = reference("shape").doc("A body, in its own frame with x forwards")
	}
	for _, p := range spec.Parameters {
		value := positive()
		if p.Signed {
			value = number()
		}
		if p.Size > 1 {
			value = list(value, p.Size, p.Size)
		}
		if keys[p.Key] = value.doc(p.Doc); !p.Optional {
			required = append(required, p.Key)
		}
	}
	limits, requiredLimits := schema{}, []string(nil)
	for _, l := range spec.Limits {
		if limits[l.Key] = reference("limit").doc(l.Doc); !l.Optional && (l.Key != "steer" || spec.Steer == nil) {
			requiredLimits = append(requiredLimits, l.Key)
		}
	}
	keys["limits"] = object(limits, requiredLimits...)
	if spec.Tows {
		keys["trailers"] = trailersSchema()
	}
	choices := []schema{outlineSchema(keys, spec.Dim)}
	if spec.Steer != nil {
		choices = append(choices, steerSchema(keys, limits))
	}
	return forModel(spec.Name, object(keys, required...).with("allOf", choices), func() schema {
		states := schema{}
		for _, name := range spec.Fitted(0, true).States {
			states[name] = number()
		}
		state := object(states, axes[:spec.Dim]...)
		if spec.Tows {
			state.with("patternProperties", schema{"^trailer[1-9][0-9]*_yaw$": number()})
		}
		return state
	})
}

func needs(keys ...string) schema { return schema{"required": keys} }

// outlineSchema adds the spellings of the first body's shape, and requires one.
func outlineSchema(keys schema, dim int) schema {
	if dim != 2 {
		return needs("shape")
	}
	keys["footprint"] = anyOf(schema{"type": "string"}, list(list(number(), 2, 2), 0, 0)).doc("In place of shape: Nav2's polygon, as its string or as a list")
	keys["robot_radius"] = positive().doc("In place of shape: a circle about the reference point, m")
	keys["length"], keys["width"] = positive().doc("In place of shape, with width and rear_overhang, m"), positive().doc("Goes with length, m")
	for _, key := range []string{"rear_overhang", "overhang"} {
		keys[key] = number().with("minimum", 0).doc("How far the body reaches behind the reference point, m")
	}
	return anyOf(needs("shape"), needs("footprint"), needs("robot_radius"), needs("length", "width"))
}

// steerSchema adds the spellings of a turning radius, and requires one or the limit steer.
func steerSchema(keys, limits schema) schema {
	amongLimits := func(key string) schema { return schema{"properties": schema{"limits": needs(key)}} }
	choices := []schema{amongLimits("steer")}
	for _, key := range radiusKeys {
		radius := number().with("minimum", 0).doc("In place of the limit steer: the radius of the reference point's tightest circle, m")
		keys[key], limits[key], choices = radius, radius, append(choices, needs(key), amongLimits(key))
	}
	return anyOf(choices...)
}

func trailersSchema() schema {
	return list(object(schema{
		"length":       positive().doc("From the hitch to the trailer's axle, m"),
		"shape":        reference("shape").doc("With its origin on the trailer's axle"),
		"hitch_offset": number().doc("How far the hitch lies behind the axle in front, m"),
		"hitch_angle":  reference("limit").doc(builtin.HitchLimit.Doc),
	}, "length", "shape"), 0, maxTrailers).doc("From the first to the last; each adds a state: trailer1_yaw, trailer2_yaw, …")
}

func customSchema() schema {
	expression := func() schema { return schema{"type": []string{"string", "number"}, "maxLength": formula.MaxBytes} }
	name, limit, body := schema{"type": "string", "minLength": 1}, reference("limit"), schema{"shape": reference("shape")}
	for _, key := range poseKeys {
		body[key] = expression()
	}
	vehicle := object(schema{
		"model":     true,
		"constants": schema{"type": "object", "additionalProperties": number()}.doc("Numbers by name, for the expressions"),
		"states": list(object(schema{
			"name": name, "rate": expression().doc("Its time derivative"), "limit": limit,
			"heading": schema{"type": "boolean"}.doc("Values a whole turn apart are the same"),
		}, "name", "rate"), 1, maxVariables),
		"inputs":      list(object(schema{"name": name, "limit": limit, "rest": number().doc("The value that costs no effort")}, "name", "limit"), 1, maxVariables),
		"bodies":      list(object(body, "shape", "x", "y"), 1, maxEntries).doc("Shapes, each turned by Rz(yaw)·Ry(pitch)·Rx(roll); with z, the vehicle moves in space"),
		"constraints": list(object(schema{"name": name, "value": expression(), "limit": limit}, "name", "value", "limit"), 0, maxEntries),
		"cost":        expression().doc("A cost per second, added to the scenario's"),
	}, "states", "inputs", "bodies")
	return forModel(customModel, vehicle, func() schema { return object(schema{}).with("additionalProperties", number()) })
}
