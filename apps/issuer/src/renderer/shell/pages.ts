/** The sidebar's groups: each page's name, and the path of its icon. */
export const NAVIGATION = [
  {
    Issue: 'M12 5v14M5 12h14',
    Batch: 'M4 5h16v14H4zM4 10h16M4 14.5h16M10 5v14',
    Ledger: 'M8 6h12M8 12h12M8 18h12M4 6v.01M4 12v.01M4 18v.01',
    Orders: 'M6 3h12v18l-3-2-3 2-3-2-3 2zM9.5 8h5M9.5 12h5',
    Customers: 'M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM4.5 20c.8-3.4 3.7-5 7.5-5s6.7 1.6 7.5 5',
    Mail: 'M4 6h16v12H4zM4 7l8 6 8-6',
    Overview: 'M5 20v-7M12 20V5M19 20V10',
    Support: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5L20 20',
  },
  {
    Products: 'M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
    Selling: 'M3 6h18v12H3zM3 10h18M7 14.5h4',
    Keys: 'M8 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 12h9M18 12v3.5',
    Configuration: 'M8 7l-5 5 5 5M16 7l5 5-5 5',
    Settings: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 5v4M9 15v4',
  },
] as const;

export type PageName = keyof (typeof NAVIGATION)[0] | keyof (typeof NAVIGATION)[1];
