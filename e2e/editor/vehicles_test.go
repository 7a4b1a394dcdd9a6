package editor

import (
	"math"
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"

	"github.com/obca/obca/scenario"
)

// photograph saves the window into the folder OBCA_PICTURES, if that is set, for a person to look at.
func (p tab) photograph(name string) {
	if folder := os.Getenv("OBCA_PICTURES"); folder != "" {
		picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600)
		}
		if err != nil {
			p.Fatal(err)
		}
	}
}

func showEveryExample(p tab) {
	p.click("#vehicle-tab")
	for _, name := range scenario.ExampleNames() {
		want, _ := scenario.Example(name)
		p.loadExample(name, want.Name)
		p.fill("#time", "600")
		p.settle()
		p.photograph(name)
		got, err := scenario.Parse([]byte(read[string](p, "(await import('./editor/page/api.js')).scenarioText(state.scenario)")), "")
		if err != nil {
			p.Fatal(err)
		}
		kept, _ := got.MarshalJSON()
		if whole, _ := want.MarshalJSON(); string(kept) != string(whole) {
			p.Errorf("%s became %s", name, kept)
		}
	}
}

// startPoses are where the page draws the bodies at the start.
const startPoses = "(await import('./editor/page/vehicle.js').then((v) => v.posesAt(v.endOf(state.scenario, 'start'))))"

func editTrain(p tab) {
	p.loadExample("tugger-train", "tugger")
	const train = 3 * (0.5 + 1.2)
	to := p.at("[3, -0.9]")
	p.hold(p.handle("start", "turn"), to)
	p.await("state.scenario.start.yaw > 0.1")
	yaw := read[float64](p, "state.scenario.start.yaw")
	p.expectNear(startPoses+"[3].at[1]", -1.3-train*math.Sin(yaw), 1e-3) // with the button still down
	p.mouse(chromedp.MouseReleased, to)
	p.click("#undo")

	p.click("#vehicle-tab")
	p.fill("[aria-label='vehicle trailers 2 length']", "2.2")
	p.await("Math.abs(" + startPoses + "[3].at[0] + 5.1) < 1e-3")
	p.click("#unhitch")
	p.await("state.plan?.motions[0].look.bodies.length === 3 && " + statusIsOK)
	p.click("#hitch")
	p.await("state.plan?.motions[0].look.bodies.length === 4 && " + statusIsOK)
	p.fill("[aria-label=model]", "omni")
	p.await("state.plan?.result.state_names.includes('vy') && " + statusIsOK)
	p.click("#undo")
	p.settle()
	p.expectNear(startPoses+"[3].at[0]", 1-train, 1e-3)
}

func editEquations(p tab) {
	p.loadExample("boat-berth", "boat")
	p.click("#vehicle-tab")
	p.fill("[aria-label='vehicle states 2 rate']", "rr")
	p.await("$('#status').textContent === 'invalid' && $('#message').textContent.includes('rr')")
	p.click("#undo")
	p.drag(p.at("[-26, 11]"), p.at("[-20, 10]"))
	p.settle()
	p.expectNear("state.plan.result.states[0][0]", -20, 0.2)
}

func editLimits(p tab) {
	p.loadExample("reverse-parking", "parking")
	p.fill("[aria-label=max_reverse]", "0")
	p.await("$('#message').textContent.includes('max_reverse') || state.plan?.result.reverse_distance === 0")
	p.click("#undo")
	p.click("#vehicle-tab")
	p.fill("[aria-label='vehicle gear_change_time']", "2")
	p.fill("[aria-label='steer_per_metre high']", "1")
	p.click("#add-constraint")
	p.fill("[aria-label='vehicle constraints 0 value']", "2*speed")
	p.settle()
	p.await(statusIsOK + " && state.plan.result.states.every((x) => Math.abs(x[3]) < 0.501) && state.plan.result.inputs[0][1] ** 2 < 1e-6")
	p.photograph("limits")
	p.click("#remove-constraint")
	p.await("state.scenario.vehicle.constraints === undefined && state.scenario.vehicle.gear_change_time === 2")
}

func editFleet(p tab) {
	const secondEnd = "state.plan.result.vehicles[1].states.at(-1)"
	p.loadExample("warehouse-fleet", "fleet")
	p.drag(p.at("[1.5, 8]"), p.at("[2, 9.3]"))
	p.settle()
	p.await(statusIsOK + " && $('#selected').textContent.includes('picker 2: goal')")
	p.expectNear(secondEnd+"[1]", 9.3, 0.1)
	p.drag(p.at("[4, 1]"), p.at("[6, 1]"))
	p.settle()
	p.expectNear("state.plan.result.vehicles[4].states[0][0]", 6, 0.1)
	p.click("#vehicle-tab")
	p.await("$('[aria-label=model]').value === 'tricycle'")
	p.fill("#time", "400")
	p.photograph("fleet")

	p.drag(p.at("[18.5, 11]"), p.at("[18.5, 4.2]"))
	p.await("$('#status').textContent !== 'ok' && /picker 1.*picker 4|picker 4.*picker 1/.test($('#message').textContent)")
	p.photograph("fleet-blocked")
	p.click("#undo")
	p.await(statusIsOK)
	p.expectNear("await import('./editor/page/api.js').then((api) => api.exportFile('csv', state.scenario, state.plan.result)).then((file) => file.text())"+
		".then((text) => new Set(text.trim().split('\\n').slice(1).map((row) => row.split(',')[0])).size)", 5, 0)
}
