package browsertest

import (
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
