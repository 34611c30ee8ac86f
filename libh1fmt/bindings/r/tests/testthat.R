testthat::test_check("h1fmt")
