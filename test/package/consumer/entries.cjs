require('./jobs/entries.cjs')(require).then((result) => console.log(JSON.stringify(result)));
