package server

import (
	"reflect"
	"slices"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/failure"
)

// components are the document's named schemas.
type components map[string]any

// of returns the schema of what encoding/json writes for a type, and adds each struct in it by name.
func (c components) of(t reflect.Type) object {
	if t == reflect.TypeFor[obca.Status]() {
		return object{"type": "string", "enum": []obca.Status{obca.OK, obca.Failed, obca.Tight, obca.Colliding}}
	}
	if t == reflect.TypeFor[obca.Reason]() {
		return object{"type": "string", "enum": failure.Reasons}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return c.of(t.Elem())
	case reflect.Slice:
		return object{"type": "array", "items": c.of(t.Elem())}
	case reflect.Struct:
		name := strings.ToUpper(t.Name()[:1]) + t.Name()[1:]
		if _, begun := c[name]; !begun { // a fleet's result holds results
			c[name] = nil
			c[name] = c.ofStruct(t)
		}
		return reference(name)
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.Int:
		return object{"type": "integer"}
	case reflect.Float64:
		return object{"type": "number", "format": "double"}
	case reflect.String:
		return object{"type": "string"}
	}
	return object{"type": "object"}
}

func (c components) ofStruct(t reflect.Type) object {
	properties, required := object{}, []string{}
	for _, field := range reflect.VisibleFields(t) {
		if field.Anonymous || !field.IsExported() {
			continue
		}
		tag := strings.Split(field.Tag.Get("json"), ",")
		key, schema := tag[0], c.of(field.Type)
		if !slices.Contains(tag, "omitempty") && !slices.Contains(tag, "omitzero") {
			required = append(required, key)
			if field.Type.Kind() == reflect.Pointer {
				schema = object{"anyOf": []object{schema, {"type": "null"}}}
			}
		}
		if meaning := meaningOf(key); meaning != "" {
			schema["description"] = meaning
		}
		properties[key] = schema
	}
	return object{"type": "object", "properties": properties, "required": required}
}

// meaningOf explains the keys whose names do not say enough.
func meaningOf(key string) string {
	return map[string]string{
		"message":         "What went wrong; empty if nothing did",
		"reason":          "Why a plan failed. Only no_way is a proof that no trajectory exists. Later versions may add values",
		"converged":       "The solver ended feasible, with hardly any cost to gain by a further step",
		"stationary":      "It converged with a dual residual of at most 0.01 as well",
		"min_clearance":   "A lower bound on the signed distance to any obstacle over the whole motion; null with no obstacles or no trajectory",
		"max_penetration": "The deepest overlap, or 0",
		"t":               "Seconds from the start",
		"states":          "A row for each time, in the order of state_names",
		"inputs":          "A row for each time but the last, held until the next time, in the order of input_names",
		"contacts":        "Where the vehicle is inside the margin, or where that made the plan fail",
		"vehicles":        "For a fleet: each member's own, in order",
		"vehicle":         "The member of a fleet. The obstacle may then be another member",
		"clearance":       "The signed distance: negative for an overlap",
		"unverified":      "With as_published: a trajectory that the verifier rejected. Not for driving",
		"braking":         "After a failed replan: a way to stop that is verified to be free of contact",
		"samples":         "With sample: the trajectory at every such step, and at its end",
		"braking_samples": "With sample: the same for the way to brake",
		"guess":           "With explain: the search's guess",
		"planes":          "With explain: the planes that separate the vehicle from the obstacles",
		"normal":          "A unit vector towards the vehicle",
		"violations":      "The worst breach of each rule but clearance",
		"estimated":       "Found by fitting a motion to poses",
		"untimed":         "The poses had no times: no rate was judged, and each time here is the distance along the path",
		"unjudged":        "The rules that the poses say too little about. The status does not cover them",
		"warnings":        "What is valid in the input but probably not meant",
		"line":            "The line at fault in the scenario, from 1",
		"path":            "The key at fault in the scenario, such as obstacles[2].box.min",
	}[key]
}
