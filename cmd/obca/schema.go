package main

import (
	"github.com/spf13/cobra"

	"github.com/obca/obca/scenario"
)

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of a scenario file",
		Long: `Print the JSON Schema of a scenario file, with which an editor completes and
checks its keys. Name it in the first line of a YAML scenario:

  # yaml-language-server: $schema=scenario.schema.json`,
		Example:           "  obca schema > scenario.schema.json",
		Args:              argumentsAsInUse,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := cmd.OutOrStdout().Write(scenario.Schema())
			return err
		},
	}
}
