from coretui.measures.insertion.exact import ExactDegrees, measure_exactly  # noqa  # ALIAS
