package scenario

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/obca/obca/internal/model/builtin"
)

// Schema returns the JSON Schema (draft 2020-12) of a scenario file, for
// editors. It has the keys and their types; [Scenario.Validate] checks more.
func Schema() []byte {
	root := object(schema{
		"$schema": schema{"type": "string"},
		"version": schema{"const": formatVersion, "description": "The version of the format"},
		"name":    schema{"type": "string", "description": "A title; the file's name if left out"},
		"vehicle": schema{"type": "object", "required": []string{"model"}, "properties": schema{"model": schema{"enum": modelNames()}}},
		"start":   schema{"type": "object", "description": "States by name; all but the position default to 0"},
		"goal":    true, "goals": true, "via": true, "hold": true, // see routeSchema
		"obstacles":        list(reference("obstacle"), 0, 0),
		"map":              mapSchema(),
		"bounds":           object(schema{"min": reference("point"), "max": reference("point")}, "min", "max").doc("A box that holds the vehicle's reference point at all times"),
		"margin":           number().with("minimum", 0).with("default", DefaultMargin).doc("Clearance to keep from every obstacle at all times, m"),
		"preferred_margin": number().with("minimum", 0).doc("Clearance to keep where there is room for it, m; it never makes a plan fail"),
		"cost": object(schema{
			"time":        number().with("minimum", 0).with("default", DefaultTimeWeight),
			"effort":      anyOf(number().with("minimum", 0), list(number().with("minimum", 0), 1, 0)).with("default", DefaultEffortWeight),
			"distance":    number().with("minimum", 0).doc("Added for each metre that the reference point travels"),
			"reverse":     number().with("minimum", 0).doc("Added again for each metre in reverse"),
			"gear_change": number().with("minimum", 0).doc("Added for each change between forwards and reverse"),
		}).doc("time × duration + ∫ Σ effort × (input ÷ half its range)² dt"),
	}, "vehicle", "start").exactlyOne("goal", "goals")
	var models []schema
	for _, spec := range builtin.All() {
		models = append(models, modelSchema(spec))
	}
	models = append(models, customSchema())
	root.with("$schema", "https://json-schema.org/draft/2020-12/schema").with("title", "obca scenario").
		doc("A planning problem. Units are metres, seconds, kilograms and radians.").
		with("patternProperties", schema{"^x-": true}).with("allOf", models).with("$defs", definitions())
	data, _ := json.MarshalIndent(withFleet(root), "", "  ") // it holds only maps, lists and finite numbers
	return append(data, '\n')
}

type schema map[string]any

func (s schema) with(key string, value any) schema {
	s[key] = value
	return s
}

func (s schema) doc(description string) schema { return s.with("description", description) }

func number() schema                 { return schema{"type": "number"} }
func positive() schema               { return number().with("exclusiveMinimum", 0) }
func reference(name string) schema   { return schema{"$ref": "#/$defs/" + name} }
func anyOf(choices ...schema) schema { return schema{"anyOf": choices} }

// list has at least least items, and at most most if that is not 0.
func list(item schema, least, most int) schema {
	s := schema{"type": "array", "items": item, "minItems": least}
	if most > 0 {
		s["maxItems"] = most
	}
	return s
}

func object(properties schema, required ...string) schema {
	s := schema{"type": "object", "properties": properties, "additionalProperties": false}
	if len(required) > 0 {
		s["required"] = required
	}
	return s
}

// exactlyOne requires one, and no more, of the keys.
func (s schema) exactlyOne(keys ...string) schema {
	choices := make([]schema, len(keys))
	for i, key := range keys {
		choices[i] = schema{"required": []string{key}}
	}
	return s.with("oneOf", choices)
}

func mapSchema() schema {
	return object(schema{
		"file":    schema{"type": "string"}.doc("A ROS map's YAML file or an OctoMap's .bt or .ot, absolute or relative to the scenario"),
		"unknown": schema{"enum": []string{"occupied", "free"}, "default": "occupied"},
		"grid":    gridSchema().doc("An occupancy grid; everything outside it is blocked"),
		"octomap": base64Schema().doc("The contents of a .bt or an .ot file, in base64"),
	}).exactlyOne("file", "grid", "octomap").doc("Blocked cells: squares in the plane, or cubes in space")
}

func definitions() schema {
	shape, obstacle := schema{}, schema{
		"name":   schema{"type": "string"},
		"margin": number().with("minimum", 0).doc("Replaces the scenario's, for this obstacle, m"),
		"motion": list(object(schema{"t": number(), "x": number(), "y": number(), "z": number(), "yaw": number()}, "t"), 0, 0).
			doc("Turns the shape about the origin and then moves it; linear in t, and held outside these times"),
	}
	defs := shapeSchemas()
	for _, key := range shapeKeys {
		shape[key], obstacle[key] = reference(key), reference(key)
	}
	delete(shape, "cloud")
	delete(shape, "mesh")
	return defs.with("shape", object(shape).exactlyOne(slices.Sorted(maps.Keys(shape))...)).with("obstacle", object(obstacle).exactlyOne(shapeKeys...)).
		with("limit", anyOf(positive(), list(number(), 2, 2)).doc("[low, high], or one number for ±"))
}

func shapeSchemas() schema {
	point, exponent := reference("point"), number().with("exclusiveMinimum", 1)
	turned := func(keys schema) schema {
		return keys.with("center", point).with("yaw", number()).with("rpy", list(number(), 3, 3))
	}
	rows := func() schema { return schema{"a": list(point, 1, maxRows), "b": list(number(), 1, maxRows)} }
	size := schema{"type": "integer", "minimum": 1}
	cone := anyOf(object(schema{"nonnegative": size}, "nonnegative"), object(schema{"second_order": size}, "second_order"),
		object(schema{"p_order": size, "p": exponent}, "p_order", "p"))
	shapes := schema{
		"point":      list(number(), 2, 3),
		"box":        anyOf(object(schema{"min": point, "max": point}, "min", "max"), object(turned(schema{"size": point}), "size")),
		"polygon":    list(list(number(), 2, 2), 3, maxShapeVertices).doc("Concave or convex, in either winding"),
		"polyline":   list(list(number(), 2, 2), 2, maxShapeVertices).doc("A wall with no thickness"),
		"hull":       list(point, 1, maxShapeVertices).doc("The convex hull of the points"),
		"halfspaces": object(rows(), "a", "b").doc("The bounded set a·y ≤ b"),
		"conic":      object(rows().with("cones", list(cone, 1, 0)), "a", "b", "cones").doc("The bounded set with b − a·y in the product of the cones"),
		"cloud":      cloudSchema(),
		"mesh":       meshSchema(),
		"union":      list(reference("shape"), 1, 0),
	}
	for i := range 2 {
		radii := list(positive(), i+2, i+2)
		shapes[roundKeys[0][i]] = object(schema{"radius": positive(), "center": point}, "radius")
		shapes[roundKeys[1][i]] = object(turned(schema{"radii": radii}), "radii")
		shapes[roundKeys[2][i]] = object(turned(schema{"radii": radii, "p": exponent}), "radii", "p")
	}
	return shapes
}
