package scenario

import (
	"encoding/json"

	"github.com/obca/obca/internal/model/builtin"
)

// Schema returns the JSON Schema (draft 2020-12) of a scenario file, for
// editors. It has the keys and their types; [Scenario.Validate] checks more.
func Schema() []byte {
	w := new(walk)
	root := document.schema(w).with("required", []string{"vehicle"}).needsEnds()
	keys := root["properties"].(schema).with("$schema", schema{"type": "string"})
	for _, name := range routeNames() {
		keys[name] = true // see modelSchema
	}
	keys["start"] = schema{"type": "object", "description": "States by name; all but the position default to 0"}
	var models []schema
	for _, spec := range builtin.All() {
		models = append(models, modelSchema(spec.Name, vehicleOfModel.schema(newWalk(describing, spec)), spec.Fitted(0, true)))
	}
	models = append(models, modelSchema(customModel, record((*Equations).keys).schema(w), builtin.Spec{}))
	root.with("$schema", "https://json-schema.org/draft/2020-12/schema").with("title", "obca scenario").
		doc("A planning problem. Units are metres, seconds, kilograms and radians.").
		with("patternProperties", schema{"^x-": true}).with("allOf", models).with("$defs", definitions())
	data, _ := json.MarshalIndent(withFleet(root), "", "  ") // it holds only maps, lists and finite numbers
	return append(data, '\n')
}

// modelSchema applies the schemas of a vehicle and of its route to the scenarios with that model.
func modelSchema(name string, vehicle schema, spec builtin.Spec) schema {
	vehicle["properties"].(schema)["model"] = true
	route := record(ownRouteKeys).schema(newWalk(describing, spec))["properties"].(schema)
	return schema{
		"if":   schema{"properties": schema{"vehicle": schema{"properties": schema{"model": schema{"const": name}}}}},
		"then": schema{"properties": route.with("vehicle", vehicle)},
	}
}

func definitions() schema {
	defs := schema{
		"shape": record(prismKeys).schema(new(walk)), "obstacle": obstacle.schema(new(walk)), "zone": zone.schema(new(walk)),
		"limit": anyOf(positive(), list(number(), 2, 2)).doc("[low, high], or one number for ±"),
	}
	for _, t := range shapeTypes {
		defs[t.name] = t.schema(newWalk(describing, builtin.Spec{Dim: t.dim}))
	}
	return defs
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
func needs(keys ...string) schema    { return schema{"required": keys} }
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
		choices[i] = needs(key)
	}
	return s.with("oneOf", choices)
}
