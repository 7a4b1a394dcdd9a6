package server

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// object is a part of the OpenAPI document.
type object = map[string]any

const schemaPrefix = "#/components/schemas/"

func reference(name string) object { return object{"$ref": schemaPrefix + name} }

func (s *Server) openAPI() (object, error) {
	schemas, err := scenarioSchemas()
	if err != nil {
		return nil, err
	}
	paths := object{}
	for _, o := range s.operations() {
		paths[o.path] = object{strings.ToLower(o.method): o.describe(schemas)}
	}
	return object{
		"openapi": "3.1.0",
		"info": object{"title": "obca", "version": s.config.Version,
			"description": "Plans and verifies collision-free trajectories. Units are metres, seconds, kilograms and radians."},
		"paths": paths,
		"components": object{"schemas": schemas, "securitySchemes": object{
			"token": object{"type": "http", "scheme": "bearer", "description": "Needed if the server was started with a token"},
		}},
	}, nil
}

// scenarioSchemas lifts the definitions of the scenario's schema to components, where client generators look for them.
func scenarioSchemas() (components, error) {
	const prefix = "Scenario_"
	var root object
	if err := json.Unmarshal(bytes.ReplaceAll(scenario.Schema(), []byte("#/$defs/"), []byte(schemaPrefix+prefix)), &root); err != nil {
		return nil, err
	}
	schemas := components{"Scenario": root}
	definitions, _ := root["$defs"].(object)
	for name, definition := range definitions {
		schemas[prefix+name] = definition
	}
	for _, key := range []string{"$defs", "$schema", "$id"} {
		delete(root, key)
	}
	return schemas, nil
}

func (o operation) describe(schemas components) object {
	response := func(description string, body reflect.Type) object {
		return object{"description": description, "content": object{jsonType: object{"schema": schemas.of(body)}}}
	}
	refusals := map[string]string{"403": "The request comes from another origin, or its Host is foreign"}
	described := object{"operationId": o.id, "summary": o.summary}
	if !o.public {
		described["security"] = []object{{}, {"token": []string{}}}
		refusals["401"] = "The token is missing or wrong"
	}
	if o.body != nil {
		described["requestBody"] = object{"required": true, "content": o.body}
		refusals["400"] = "The body or a parameter is invalid"
		refusals["408"] = "The body did not arrive in time"
		refusals["413"] = "The body is larger than the server's limit"
		refusals["429"] = "The queue is full: try again after Retry-After seconds"
		refusals["500"] = "A fault in the server"
		refusals["503"] = "The request waited too long, a check ran out of time, or the server is shutting down"
	}
	answer := response("The answer", o.answer)
	if o.files {
		for _, mediaType := range fileTypes {
			answer["content"].(object)[mediaType] = object{}
		}
		answer["headers"] = object{
			statusHeader: object{"description": "The status of a table or a picture", "schema": schemas.of(reflect.TypeFor[obca.Status]())},
			reasonHeader: object{"description": "Why its plan failed, if it did", "schema": schemas.of(reflect.TypeFor[obca.Reason]())},
		}
	}
	responses := object{"200": answer}
	for code, description := range refusals {
		responses[code] = response(description, reflect.TypeFor[problem]())
	}
	described["responses"] = responses
	var parameters []object
	for _, p := range o.parameters {
		parameters = append(parameters, object{"name": p.Name, "in": "query", "description": p.Doc, "schema": p.Schema})
	}
	if parameters != nil {
		described["parameters"] = parameters
	}
	return described
}

// exampleScenario is a run of 4 m, which the document's example trajectories drive.
const exampleScenario = `{"vehicle": {"model": "car", "wheelbase": 2.7, "shape": {"box": {"min": [-1, -1], "max": [3.7, 1]}},
	"limits": {"speed": 2, "accel": 1, "steer": 0.6, "steer_rate": 0.6}},
	"start": {"x": 0, "y": 0}, "goal": {"x": 4, "y": 0}, "obstacles": [{"circle": {"radius": 1, "center": [4, 3]}}]}`

// exampleTrajectories has one of each form that a check takes.
var exampleTrajectories = map[string]string{
	"whole":       `{"t": [0, 2, 4], "states": [[0, 0, 0, 0, 0], [2, 0, 0, 2, 0], [4, 0, 0, 0, 0]], "inputs": [[1, 0], [-1, 0]]}`,
	"states":      `{"t": [0, 2, 4], "states": [[0, 0, 0, 0, 0], [2, 0, 0, 2, 0], [4, 0, 0, 0, 0]]}`,
	"poses":       `{"t": [0, 2, 4], "states": [[0, 0, 0], [2, 0, 0], [4, 0, 0]]}`,
	"named_poses": `{"t": [0, 2, 4], "state_names": ["yaw", "x", "y"], "states": [[0, 0, 0], [0, 2, 0], [0, 4, 0]]}`,
	"path":        `{"states": [[0, 0, 0], [2, 0, 0], [4, 0, 0]]}`,
}

func scenarioBody() object {
	return object{
		jsonType:           object{"schema": reference("Scenario"), "example": json.RawMessage(exampleScenario)},
		"application/yaml": object{"schema": reference("Scenario")},
		"text/csv":         object{"schema": object{"type": "string", "description": "A TPCAP case"}},
	}
}

func scenarioOrText() object {
	return object{"oneOf": []object{reference("Scenario"), {"type": "string", "description": "The text of a scenario file"}}}
}

func replanBody() object {
	example := object{"scenario": json.RawMessage(exampleScenario), "warm_start": json.RawMessage(exampleTrajectories["whole"]), "elapsed": 0}
	return object{jsonType: object{"example": example, "schema": object{
		"type": "object", "required": []string{"scenario"}, "additionalProperties": false,
		"properties": object{
			"scenario":   scenarioOrText(),
			"warm_start": object{"type": []string{"object", "null"}, "description": "An earlier result, or its t, states and inputs"},
			"elapsed":    object{"type": "number", "minimum": 0, "default": 0, "description": "How many seconds of the warm start have been driven"},
		},
	}}}
}

func checkBody() object {
	list := func(items object, least int, meaning string) object {
		return object{"type": "array", "items": items, "minItems": least, "description": meaning}
	}
	name, number := object{"type": "string"}, object{"type": "number"}
	row := object{"type": "array", "items": number, "minItems": 1}
	motion := object{
		"type": "object", "required": []string{"states"},
		"description": "A result, or anyone's motion with its keys. Without every state and input, the poses alone are judged",
		"properties": object{
			"t":           list(number, 0, "Each row's time. Without it the rows are a path, judged for clearance and curvature"),
			"states":      list(row, 1, "Rows in the order of state_names"),
			"inputs":      list(row, 0, "A row for each time but the last, in the order of input_names"),
			"state_names": list(name, 1, "Some of the vehicle's states. If left out: all of them, or for rows of three the first three"),
			"input_names": list(name, 0, "Some of the vehicle's inputs. If left out: all of them"),
		},
	}
	member := object{"allOf": []object{motion, {"type": "object", "required": []string{"name", "t"}, "properties": object{"name": name}}}}
	fleet := object{"type": "object", "required": []string{"vehicles"}, "properties": object{"vehicles": list(member, 1, "For a fleet: a motion of each member, by its name")}}
	examples := object{}
	for form, trajectory := range exampleTrajectories {
		examples[form] = object{"value": object{"scenario": json.RawMessage(exampleScenario), "trajectory": json.RawMessage(trajectory)}}
	}
	return object{jsonType: object{"examples": examples, "schema": object{
		"type": "object", "required": []string{"scenario", "trajectory"}, "additionalProperties": false,
		"properties": object{
			"scenario":   scenarioOrText(),
			"trajectory": object{"anyOf": []object{motion, fleet}},
		},
	}}}
}
