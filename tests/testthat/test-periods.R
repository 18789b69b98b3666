expect_periods <- function(times, period, part, first) {
  found <- cut_into_periods(times, period)
  testthat::expect_identical(found$part, as.integer(part))
  testthat::expect_identical(format_times(found$values)[1], first)
  testthat::expect_length(found$values, max(part))
}

test_that("each different time is a period, in the order of time", {
  expect_periods(c(2020, 1999, 2020), NULL, c(2, 1, 2), "1999")
  expect_periods(c("10", "9"), NULL, 2:1, "9")
  expect_periods(c("2024-03-01", "2023-12-31"), NULL, 2:1, "2023-12-31")
  expect_periods(c("week 10", "week 9"), NULL, 2:1, "week 9")
  expect_periods(c("Q1 2024", "Q4 2023"), NULL, 2:1, "Q4 2023")
  expect_periods(c("spring", "autumn", "spring"), NULL, c(1, 2, 1), "spring")
  expect_periods(factor(c("c", "a"), c("a", "b", "c")), NULL, c(3, 1), "a")
})

test_that("a width counts from the first time, and leaves empty periods", {
  expect_periods(c(5, 14.9, 15, 40), 10, c(1, 1, 2, 4), "5")
  expect_periods(as.Date("2024-01-03") + c(0, 13, 14), as.difftime(2, units = "weeks"), c(1, 1, 2), "2024-01-03")
  expect_periods(c(1, 7, 50), c(0, 5, 20), 1:3, "0")
})

test_that("units of the calendar start where the calendar does", {
  days <- as.Date(c("2024-01-31", "2024-02-04", "2024-02-05", "2024-04-01"))
  expect_periods(days, "month", c(1, 2, 2, 4), "2024-01-01")
  expect_periods(days, "week", c(1, 1, 2, 10), "2024-01-29")
  expect_periods(days, "2 months", c(1, 1, 1, 2), "2024-01-01")
  expect_periods(days, "quarter", c(1, 1, 1, 2), "2024-01-01")
  expect_periods(c("2024-05-01T09:59:59Z", "2024-05-01 10:00"), "hour", 1:2, "2024-05-01 09:00:00")
  # The clocks went forward on the 31st, which had 23 hours.
  nights <- as.POSIXct(c("2024-03-30 23:30", "2024-03-31 23:30", "2024-04-01 00:30"), "Europe/Berlin")
  expect_periods(nights, "day", 1:3, "2024-03-30")
})

test_that("times that cannot be cut are refused", {
  expect_refusal(cut_into_periods(c("2024-02-28", "2024-02-30"), NULL), "Edge 2 has the time \"2024-02-30\"")
  expect_refusal(cut_into_periods(1:300 / 7, NULL), "300 different times")
  expect_refusal(cut_into_periods(c(0, 1e9), 1), "at most 10,000")
  expect_refusal(cut_into_periods(c(3, 1), c(2, 4)), "edge 2 lies before")
  expect_refusal(cut_into_periods(c("a", "b"), 1), "needs times that are numbers")
  for (period in list("month", 0, NA, c(2, 1))) expect_refusal(cut_into_periods(1:3, period), "`period`")
  expect_refusal(cut_into_periods(Sys.Date(), "hour"), "`period`")
})
