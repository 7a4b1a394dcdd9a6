package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/scenario"
)

func newConvertCommand() *cobra.Command {
	var files outputs
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "convert [SCENARIO]",
		Short: "Write any readable input as a scenario file",
		Long: `Validate a scenario or a TPCAP case, and write it as YAML or JSON.

A map or a cloud is written inline, so the output stands alone: it can be a line of a
batch or the body of an HTTP request. Without -o it goes to standard output.`,
		Example: `  obca convert Case7.csv -o case7.yaml
  obca convert scene.yaml --json >> scenes.jsonl`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: completeFiles(scenarioFormats...),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, err := scenarioArgument(cmd, args, files.overrides)
			if err != nil {
				return err
			}
			s, err := files.load(cmd, path)
			if err != nil {
				return err
			}
			err = files.write(cmd, func(w io.Writer, format string) error { return writeScenario(w, s, format == "json") })
			if err == nil && (asJSON || len(files.paths) == 0) {
				err = writeScenario(cmd.OutOrStdout(), s, asJSON)
			}
			return err
		},
	}
	files.addTo(cmd, "the scenario", "yaml", "yml", "json")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON on one line, instead of YAML")
	addOverrides(cmd, &files.overrides)
	return cmd
}

func writeScenario(w io.Writer, s *scenario.Scenario, asJSON bool) error {
	if asJSON {
		return service.WriteJSON(w, s)
	}
	data, err := s.YAML()
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}
