"""One orbit or some cycles at one parameter: on the graph of the map, or in a plane."""
